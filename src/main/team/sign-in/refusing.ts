import { APIError } from 'better-auth/api';
import { RefusedError } from '../../../shared/errors.ts';

/** Better Auth hides the message of any error but its own. */
export async function refusing<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof RefusedError)) throw error;
    throw new APIError('BAD_REQUEST', { code: 'REFUSED', message: error.message });
  }
}
