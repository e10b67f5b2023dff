// What every request to a node goes through, whatever its family: the check of its chain, its rate
// limit, and a short time-out for a caller that fails fast.
import type { Reply } from './failover.ts';
import type { Pacer } from './pacer.ts';
import { createStallBreaker, NODE_STALL_MS, STALLED } from './stall.ts';

/** One HTTP request. Without `timeoutMs`, it uses its family's own. */
export type Post<T> = (timeoutMs?: number) => Promise<Reply<T>>;

/** A heavy request can time out on a healthy node, so it is no sign that the node hangs. */
export type Send = <T>(post: Post<T>, failFast: boolean, isHeavy?: boolean) => Promise<Reply<T>>;

/** The node is sent nothing else until it has answered `checkChain`. */
export function createSender(pace: Pacer, checkChain?: Post<unknown>): Send {
  const stalls = createStallBreaker();
  let pendingCheck = checkChain;

  const send: Send = async (post, failFast, isHeavy) => {
    const timeoutMs = failFast ? stalls.timeoutMs(NODE_STALL_MS) : undefined;
    if (timeoutMs === null) return { kind: 'slow', reason: STALLED };

    return pace(async () => {
      const start = performance.now();
      const reply = await post(timeoutMs);

      if (!isHeavy) stalls.note(performance.now() - start, reply.kind === 'slow');
      return failFast && reply.kind === 'slow' ? { ...reply, reason: STALLED } : reply;
    });
  };

  return async (post, failFast, isHeavy) => {
    if (pendingCheck) {
      const reply = await send(pendingCheck, failFast);
      if (reply.kind !== 'answered') return reply;
      pendingCheck = undefined;
    }
    return send(post, failFast, isHeavy);
  };
}
