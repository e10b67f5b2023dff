/** Shorter parts of a URL are words such as `v2` or `mainnet`, which an error may fairly use. */
const SHORTEST_KEY = 12;

/**
 * Removes any key in a node's URL from its error message, since a node that refuses a key may quote
 * it.
 */
export function withoutKeys(words: string, urls: readonly string[]): string {
  const keys = urls.flatMap((url) => {
    const { username, password, pathname, searchParams } = new URL(url);
    return [username, password, ...pathname.split('/'), ...searchParams.values()];
  });

  return keys
    .filter((key) => key.length >= SHORTEST_KEY)
    .reduce((text, key) => text.replaceAll(key, '…'), words);
}
