/** The build writes it among the renderer's files, so every host serves it. */
export const NOTICES_FILE = 'third-party-notices.txt';
