import { ORPCError } from '@orpc/client';

/** Whether a call failed for a locked key. */
export function isLockedError(error: Error | null): boolean {
  return error instanceof ORPCError && typeof error.data?.locked === 'string';
}
