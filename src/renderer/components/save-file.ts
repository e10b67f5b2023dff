/** Electron's window saves only a `.json`, `.csv`, `.journal` or `.html`, and asks where. */
export function saveFile(name: string, text: string | string[]): void {
  // A generic type, so that the browser never renders an exported HTML page under this origin.
  const href = URL.createObjectURL(new Blob([text].flat(), { type: 'application/octet-stream' }));

  Object.assign(document.createElement('a'), { href, download: name }).click();
  URL.revokeObjectURL(href);
}
