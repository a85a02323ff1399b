"""The charts of the HTML report, drawn by matplotlib as inline SVG."""
