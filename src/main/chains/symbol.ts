/** The symbol that a token reports, or null if it is not plain text. */
export function plainSymbol(given: string): string | null {
  // Tether writes its own sign for the T on some chains.
  const text = given.replace('₮', 'T');
  return /^[\w.+-]{1,24}$/.test(text) ? text : null;
}
