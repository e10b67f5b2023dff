/** A token's own word for itself, or null where that is not plain text. */
export function plainSymbol(given: string): string | null {
  // Tether writes its own sign for the T on some chains.
  const text = given.replace('₮', 'T');
  return /^[\w.+-]{1,24}$/.test(text) ? text : null;
}
