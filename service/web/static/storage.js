// What lasts through a reload of this tab. A browser may forbid storage or run out of it; the page then forgets.

export function recall(name) {
  try {
    return sessionStorage.getItem(`seriatim.${name}`);
  } catch {
    return null;
  }
}

export function remember(name, text) {
  try {
    sessionStorage.removeItem(`seriatim.${name}`);
    if (text !== null) sessionStorage.setItem(`seriatim.${name}`, text);
  } catch {
    // Only the copy is lost.
  }
}
