import { createRequire } from 'node:module';
import { RefusedError } from '../../../shared/errors.ts';

export type Handle = Buffer;
type Template = { type: number; value?: number | string }[];

/** What is used of pkcs11js. Its own types are absent wherever it could not be compiled. */
export type Library = {
  load(path: string): void;
  C_Initialize(): void;
  C_GetSlotList(tokenPresent: boolean): Handle[];
  C_GetTokenInfo(slot: Handle): { label: string };
  C_OpenSession(slot: Handle, flags: number): Handle;
  C_CloseSession(session: Handle): void;
  C_Login(session: Handle, userType: number, pin: string): void;
  C_FindObjectsInit(session: Handle, template: Template): void;
  C_FindObjects(session: Handle, most: number): Handle[];
  C_FindObjectsFinal(session: Handle): void;
  C_GetAttributeValue(session: Handle, object: Handle, template: Template): { value: Buffer }[];
  C_SignInit(session: Handle, mechanism: { mechanism: number }, key: Handle): void;
  C_Sign(session: Handle, data: Buffer, room: Buffer): Buffer;
};

/** PKCS #11 lets a process initialise a module once, so this belongs to the process. */
const libraries = new Map<string, Library>();

export function libraryAt(path: string): Library {
  const known = libraries.get(path);
  if (known) return known;

  const library = new (binding().PKCS11)();
  try {
    library.load(path);
  } catch {
    throw new RefusedError(
      `${path} cannot be loaded as a PKCS #11 module. Check the account's signer.`,
    );
  }

  library.C_Initialize();
  libraries.set(path, library);
  return library;
}

function binding(): { PKCS11: new () => Library } {
  try {
    return createRequire(import.meta.url)('pkcs11js');
  } catch {
    throw new RefusedError(
      'A pkcs11 signer needs the package pkcs11js, which is compiled as Waybill is installed. ' +
        'Install a C++ compiler and Python, then install Waybill again.',
    );
  }
}
