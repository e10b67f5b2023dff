import { must } from '../../../shared/collections.ts';
import { orFailure, UnavailableError } from '../../../shared/errors.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import type { Completion } from '../kit/capabilities.ts';
import type { RailContext } from '../kit/rail.ts';
import type { Examined } from '../kit/search.ts';
import { openAttestations } from './attestations.ts';
import type { Minting } from './destination.ts';
import { destinationOf } from './destinations.ts';
import type { CctpOrder, Message } from './message.ts';
import { attestedIn } from './observe.ts';
import { reattest } from './service.ts';
import { routeOf } from './settings.ts';

/** A fast attestation lasts about a day. On Arbitrum its last block is one of Ethereum's, which no node there gives. */
const SURELY_VALID_SECONDS = 20 * 3_600;
const ARBITRUM_DOMAIN = 3;

export async function obstacleToMints<To extends Minting>({
  config,
  origin,
  destination: chain,
}: RailContext<'evm', To>): Promise<string | null> {
  const route = routeOf(config, origin.name, chain.name);
  if ('error' in route) return null;

  const isPaused = await (await destinationOf(chain)).isPaused(chain, route.value.destination);
  return isPaused ? 'Circle has paused CCTP there' : null;
}

/** The destination takes Circle's message, and never the one that the burn logged. */
export async function prepareMints<To extends Minting>(
  context: RailContext<'evm', To>,
  transfers: readonly Examined<CctpOrder, 'evm', To>[],
  caller: string,
): Promise<Parsed<Completion<To>>[]> {
  const { destination: chain } = context;
  const destination = await destinationOf(chain);
  const attestationOf = openAttestations(context);

  async function prepare(
    transfer: Examined<CctpOrder, 'evm', To>,
  ): Promise<Parsed<Completion<To>>> {
    const { plan, standing, outcome } = transfer;
    if (!outcome) return { error: `Its burn is in no block of ${plan.from.chain}.` };

    const hasExpired = ({ expirationBlock, burn }: Message): boolean =>
      expirationBlock !== 0n &&
      (context.origin.head.time > outcome.time + SURELY_VALID_SECONDS ||
        (burn.destinationDomain !== ARBITRUM_DOMAIN &&
          expirationBlock <= BigInt(chain.head.number + 1)));

    let answer = await attestationOf(outcome.hash, plan.order);
    if ('attested' in answer && hasExpired(answer.attested)) {
      await reattest(context, answer.attested.nonce);
      answer = await openAttestations(context)(outcome.hash, plan.order);
    }

    if (!('attested' in answer) || hasExpired(answer.attested))
      return { error: 'Its attestation has expired, and Circle has been asked for a new one.' };
    if (answer.attested.nonce !== attestedIn({ lastSeen: standing.stages })?.orderId)
      return { error: 'Circle now gives it another nonce than before.' };
    return { value: await destination.completionOf(chain, transfer, answer.attested, caller) };
  }

  // What Circle says of one burn must not hold up the others.
  const prepared = await Promise.all(transfers.map((each) => orFailure(() => prepare(each))));
  const failures = prepared.flatMap((each) => ('failure' in each ? each.failure : []));
  if (failures.length === transfers.length) throw new UnavailableError(must(failures[0]));

  return prepared.map((each) => ('failure' in each ? { error: each.failure } : each));
}
