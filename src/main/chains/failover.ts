// Retry and failover, for nodes and services alike. A request goes to each provider in turn, which
// is one round, and the round is repeated while that may help. So only a request that does no harm
// twice may be sent through here.
import { handleWhenResult, type IBackoffFactory, retry } from 'cockatiel';

/**
 * - `reverted`: the request fails on chain, so no other provider is asked.
 * - `refused`: this provider understood the request and said no. Another may serve it.
 * - `denied`: it refused even to name its chain, as it does with a bad key.
 * - `faulted`: an internal error, which may be a refusal or a gateway's temporary fault.
 * - `lagging`: the replica that answered lacks the block. Another of the same node may have it.
 * - `foreign`: it serves another chain, which `reason` names.
 * - `limited`, `silent` and `slow` say nothing about the request.
 */
type Kind =
  | 'reverted'
  | 'refused'
  | 'denied'
  | 'faulted'
  | 'lagging'
  | 'foreign'
  | 'limited'
  | 'silent'
  | 'slow';

/** No `reason` names the URL, which may hold a key. */
export type Failure = { kind: Kind; reason: string };

export type Reply<T> = { kind: 'answered'; result: T } | Failure;

export const TIMED_OUT: Failure = { kind: 'slow', reason: 'it timed out' };

export const silent = (reason: string): Failure => ({ kind: 'silent', reason });

/** The replies of one round, in the order in which the providers were asked. */
export type Round<T> = { answers: T[]; failures: Failure[] };

export type AskOptions<T> = {
  /** How many rounds may follow the first. */
  retries: number;
  backoff?: IBackoffFactory<unknown>;
  /** Ends the retries early. It is given the failures of this round, and of each earlier one. */
  giveUp?: (failures: Failure[], earlier: Failure[][]) => boolean;
  /** Until this holds, the next provider is asked too. By default one answer is enough. */
  enough?: (answers: T[]) => boolean;
  /** A provider that refuses what another then serves is asked later for that method. */
  method?: string;
  signal?: AbortSignal | undefined;
};

export type Failover<P> = {
  size: number;
  /** Gives the last round. What `send` throws is not retried. */
  ask<T>(send: (provider: P) => Promise<Reply<T>>, options: AskOptions<T>): Promise<Round<T>>;
  /** The providers, in the order in which they would be asked now. */
  ranked(method?: string): P[];
  /** Moves a provider to the back. It stays there after its cooldown, so a working one is kept. */
  demote(provider: P): void;
};

/**
 * For `cooldownMs` after a provider fails, it is asked only if no other replies. Pass `cooldowns`
 * to share their end times between failovers.
 */
export function createFailover<P>(
  providers: readonly P[],
  cooldownMs = 0,
  cooldowns = new Map<P, number>(),
): Failover<P> {
  let order = providers;
  const unsupported = new Map(providers.map((provider) => [provider, new Set<string>()]));

  const isCooling = (provider: P): boolean => (cooldowns.get(provider) ?? 0) > performance.now();

  function ranked(method = ''): P[] {
    const rank = (provider: P): number =>
      isCooling(provider) ? 2 : Number(unsupported.get(provider)?.has(method));
    return order.toSorted((a, b) => rank(a) - rank(b));
  }

  function demote(provider: P): void {
    cooldowns.set(provider, performance.now() + cooldownMs);
    order = [...order.filter((each) => each !== provider), provider];
  }

  async function round<T>(
    send: (provider: P) => Promise<Reply<T>>,
    { enough = () => true, method }: AskOptions<T>,
  ): Promise<Round<T>> {
    const { answers, failures }: Round<T> = { answers: [], failures: [] };
    const declined: P[] = [];

    for (const provider of ranked(method)) {
      if (declined.length > 0 && isCooling(provider)) continue;

      const reply = await send(provider);
      if (reply.kind === 'answered') answers.push(reply.result);
      else failures.push(reply);

      const replied = reply.kind === 'answered' || reply.kind === 'reverted';
      if (replied) cooldowns.delete(provider);

      if (reply.kind === 'refused' || (reply.kind === 'answered' && !enough(answers))) {
        declined.push(provider);
      } else if (replied) {
        if (method) {
          unsupported.get(provider)?.delete(method);
          for (const other of declined) unsupported.get(other)?.add(method);
        }
        break;
      } else if (reply.kind !== 'lagging') demote(provider);
    }
    return { answers, failures };
  }

  return {
    size: providers.length,
    ranked,
    demote,

    ask(send, options) {
      const earlier: Failure[][] = [];
      const mayHelp = (result: unknown): boolean => {
        const { answers, failures } = result as Round<unknown>;
        if (answers.length > 0 || !isTemporary(failures)) return false;
        if (options.giveUp?.(failures, earlier)) return false;

        earlier.push(failures);
        return true;
      };

      const { retries: maxAttempts, backoff, signal } = options;
      return retry(handleWhenResult(mayHelp), { maxAttempts, backoff }).execute(
        () => round(send, options),
        signal,
      );
    },
  };
}

/** The first failure of the first of `kinds` that has one. */
export function firstOf(failures: readonly Failure[], ...kinds: Kind[]): Failure | undefined {
  return kinds.flatMap((kind) => failures.filter((failure) => failure.kind === kind))[0];
}

function isTemporary(failures: readonly Failure[]): boolean {
  if (firstOf(failures, 'reverted')) return false;
  // A node that lags may yet serve what another one refuses.
  if (firstOf(failures, 'lagging')) return true;
  return !firstOf(failures, 'refused', 'denied') && failures.some(({ kind }) => kind !== 'foreign');
}
