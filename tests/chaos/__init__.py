"""Jobs on several workers while every part of the service is killed or paused at random."""
