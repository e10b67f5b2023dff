import { setNonce } from 'get-nonce';

/** The content security policy allows a style element only if it carries this. */
export function styleNonce(): string {
  return document.querySelector<HTMLMetaElement>('meta[name="style-nonce"]')?.content ?? '';
}

// Mantine's dialogs lock scrolling through a library that reads the nonce from here.
setNonce(styleNonce());
