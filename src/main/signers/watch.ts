/** The error for a watch-only account, which has an address and no signer. */
export function onlyWatched(name: string): string {
  return (
    `The account "${name}" is only watched: this desk has no key for it. It can plan and track, ` +
    'but paying and refunding need a desk that has its signer.'
  );
}
