import { RefusedError } from '../../shared/errors.ts';

/** A proof does not show what it claims. The message is a clause, to follow "since". */
export class InvalidProof extends RefusedError {
  override readonly name = 'InvalidProof';
}

/** For a decoder of untrusted bytes, which may throw anything. */
export function decoded<T>(what: string, decode: () => T): T {
  try {
    return decode();
  } catch (error) {
    const cause = error instanceof InvalidProof ? ` (${error.message})` : '';
    throw new InvalidProof(`${what} cannot be decoded${cause}`);
  }
}
