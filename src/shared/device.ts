// Signing in a command line or the desktop app, by the device authorization grant (RFC 8628).
import { z } from 'zod';

export const DEVICE_PATH = '/device';
export const DEVICE_GRANT = 'urn:ietf:params:oauth:grant-type:device_code';

/** In a page's address, it opens the dialog that confirms a code. */
export const LOGIN_PARAMETER = 'login';

/** No vowels, so a code spells no word, and nothing that looks like a digit. */
export const CODE_LETTERS = 'BCDFGHJKLMNPQRSTVWXZ';

/** As a person may type it, to the form BCDF-GHJK. */
export const userCodeSchema = z
  .string()
  .transform((text) => text.toUpperCase().replace(/[\s-]/g, ''))
  .refine((text) => /^[A-Z]{8}$/.test(text), 'a code has eight letters, like BCDF-GHJK')
  .transform((text) => `${text.slice(0, 4)}-${text.slice(4)}`);

/** `client` is what it calls itself. `address` is where the server saw it ask from. */
export type DeviceRequest = { client: string; address: string };

/** How long the token of a command line or a desktop app lasts. */
export const LOGIN_DAYS = 30;
