import type { DeskEvent } from '../../shared/desk-event.ts';
import type { ApiUtils } from './api.tsx';

const RECONNECT_MS = 1_000;

export type Follower = {
  onConnect(): void;
  onEvent(event: DeskEvent): void;
  onDrop(): void;
};

/** Listens to the desk until `signal` aborts, and connects again whenever the stream ends. */
export async function followEvents(
  api: ApiUtils,
  follower: Follower,
  signal: AbortSignal,
): Promise<void> {
  while (!signal.aborted) {
    try {
      const events = await api.events.call(undefined, { signal });
      follower.onConnect();
      for await (const event of events) follower.onEvent(event);
    } catch {
      // A stream that fails is treated like one that ends: both are reported as a drop.
    }
    if (signal.aborted) return;

    follower.onDrop();
    await new Promise((resolve) => setTimeout(resolve, RECONNECT_MS));
  }
}
