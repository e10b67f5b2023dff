// What a team's server asks of a page in the middle of a call.
import { ORPCError } from '@orpc/client';
import { useSyncExternalStore } from 'react';

type Session = {
  hasEnded: boolean;
  /** Set while calls wait for a fresh passkey or code. */
  stepUp: PromiseWithResolvers<boolean> | null;
};

let session: Session = { hasEnded: false, stepUp: null };
const listeners = new Set<() => void>();

export function isTeamPage(): boolean {
  return document.querySelector<HTMLMetaElement>('meta[name="host"]')?.content === 'team';
}

export function useSession(): Session {
  return useSyncExternalStore(subscribe, () => session);
}

/** A call that was refused for want of a fresh proof did nothing, so it is safe to repeat. */
export async function withSession<T>(call: () => Promise<T>): Promise<T> {
  try {
    return await call();
  } catch (error) {
    if (!(error instanceof ORPCError)) throw error;
    if (error.code === 'UNAUTHORIZED') update({ hasEnded: true });
    if (error.data?.stepUp && (await askToStepUp())) return call();
    throw error;
  }
}

async function askToStepUp(): Promise<boolean> {
  const stepUp = session.stepUp ?? Promise.withResolvers<boolean>();
  update({ stepUp });
  return stepUp.promise.finally(() => update({ stepUp: null }));
}

function update(change: Partial<Session>): void {
  session = { ...session, ...change };
  for (const listener of listeners) listener();
}

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}
