/** Loads the page again, so that nothing of one user's stays in memory for the next. */
export function restart(hash = location.hash): void {
  history.replaceState(null, '', `/${hash}`);
  location.reload();
}
