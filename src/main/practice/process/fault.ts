import { messageOf, RefusedError, UnavailableError } from '../../../shared/errors.ts';

/** An error serialised between processes, which still says whether retrying can help. */
export type Fault = { refused: boolean; message: string };

export function faultOf(error: unknown): Fault {
  return { refused: error instanceof RefusedError, message: messageOf(error) };
}

export function errorOf({ refused, message }: Fault): Error {
  return refused ? new RefusedError(message) : new UnavailableError(message);
}
