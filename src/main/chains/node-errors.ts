import { must } from '../../shared/collections.ts';
import { RefusedError, UnavailableError } from '../../shared/errors.ts';
import { firstOf, type Round } from './failover.ts';

/** The node understood the request and said no. */
export class NodeRefusal extends UnavailableError {
  override readonly name = 'NodeRefusal';
  readonly reason: string;

  constructor(chain: string, method: string, reason: string) {
    super(`The node of ${chain} refused ${method}: ${reason}`);
    this.reason = reason;
  }
}

/** No replica that was asked had the block. A caller with another way may take it for a refusal. */
export class NodeLagging extends NodeRefusal {}

/** The node took too long, as it may over a request that is too large. */
export class NodeTimeout extends UnavailableError {}

export function behind(chain: string): UnavailableError {
  return new UnavailableError(`The node of ${chain} is behind: it lacks a block seen before.`);
}

/** The last answer of a chain's nodes. With none, it throws the failure that says the most. */
export function answerOf<T>(
  { answers, failures }: Round<T>,
  chain: string,
  id: number | undefined,
  method: string,
): T {
  if (answers.length > 0) return answers.at(-1) as T;

  const refusal = firstOf(failures, 'reverted', 'refused', 'denied', 'faulted');
  if (refusal) throw new NodeRefusal(chain, method, refusal.reason);

  const { kind, reason } = must(
    firstOf(failures, 'lagging', 'slow', 'limited', 'silent', 'foreign'),
  );
  if (kind === 'lagging') throw new NodeLagging(chain, method, reason);
  if (kind === 'foreign')
    throw new RefusedError(
      `The configuration gives ${chain} the id ${id}, but its node serves ${reason}.`,
    );

  const words = `The node of ${chain} gave no answer (${reason}).`;
  throw kind === 'slow' ? new NodeTimeout(words) : new UnavailableError(words);
}

/** A node that lacks something may only be behind or pruned, so this contradicts nothing. */
export function notFinal(chain: string, what: string): UnavailableError {
  return new UnavailableError(`The node of ${chain} does not have ${what} as final.`);
}
