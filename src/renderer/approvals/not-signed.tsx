import { ORPCError } from '@orpc/client';
import type { ReactNode } from 'react';
import { Failure } from '../components/failure.tsx';
import { LockedNotice } from '../components/keys/locked-notice.tsx';

/** Why an approver's key did not sign, with the way to unlock it. */
export function NotSigned({ error }: { error: Error | null }): ReactNode {
  const locked: unknown = error instanceof ORPCError && error.data?.locked;
  if (typeof locked !== 'string') return <Failure title="Nothing was signed" error={error} />;
  return <LockedNotice name={locked}>Nothing was signed. Unlock it, and sign again.</LockedNotice>;
}
