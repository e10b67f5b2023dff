import { decodeAbiParameters, decodeFunctionData, type Hex } from 'viem';
import { sameHex } from '../../../shared/address.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import type { EvmRequest } from '../../../shared/transfer.ts';
import { PORTAL_ABI } from './contracts.ts';
import {
  type Contracts,
  encodeRoute,
  hashIntent,
  type Intent,
  payoutIntent,
  ROUTE,
} from './intent.ts';
import type { Quote } from './service.ts';

/** Time enough to be signed, mined and filled. Eco's quotes give 300 s. */
const LEAST_FILL_SECONDS = 120n;

/**
 * With less, the intent could be refunded after a solver delivers, but before its proof arrives.
 */
const LEAST_PROOF_SECONDS = 86_400n;

/** A far deadline would lock the money away for as long. Eco's are a week and 300 s away. */
const LONGEST_ESCROW_SECONDS = 8n * 86_400n;

/**
 * The quote's own intent, where it is this payment and nothing else. Only its salt, its deadlines and
 * its two amounts are taken on trust: the rest is built here, and the two must then hash alike.
 * Any other quote is refused whole, since its price is that of something else.
 */
export function intentOf(quote: Quote, request: EvmRequest, contracts: Contracts): Parsed<Intent> {
  const transaction = quote.execution?.transaction;
  const theirs = transaction && decodeIntent(transaction.data);

  const stray = strayPortal(request, contracts, transaction?.to, theirs?.route.portal);
  if (stray) return { error: stray };
  if (!theirs) return anotherShape('holds no intent that the desk can read');

  const { route, reward, destination } = theirs;
  if (destination === BigInt(request.from.chainId)) {
    return anotherShape(`runs on ${request.from.chain} itself, as a route through CCTP does`);
  }
  if (reward.prover !== contracts.prover) {
    return anotherShape(
      `names the prover ${reward.prover}, but config.json pins ${contracts.prover} on ${request.from.chain}`,
    );
  }

  const ours = payoutIntent(
    { ...request, amount: quote.destination.minAmountOut },
    quote.source.amount,
    contracts,
    { salt: route.salt, deliverBy: route.deadline, reclaimFrom: reward.deadline },
  );
  return hashIntent(ours).intentHash === hashIntent(theirs).intentHash
    ? { value: ours }
    : anotherShape('has another recipient, token, amount, chain, call or refund than the plan');
}

/** Whether a quoted intent can be published as it is. Otherwise it gives only its price. */
export function meetsPlan({ route, reward }: Intent, request: EvmRequest, now: bigint): boolean {
  return (
    // A quoted intent would expire while a Safe's owners sign.
    !request.gatherSeconds &&
    route.tokens[0]?.amount === request.amount &&
    route.deadline >= now + LEAST_FILL_SECONDS &&
    reward.deadline >= route.deadline + LEAST_PROOF_SECONDS &&
    reward.deadline <= now + LONGEST_ESCROW_SECONDS
  );
}

function anotherShape(what: string): Parsed<never> {
  return { error: `Eco's quote ${what}. Neither the quote nor its price can be used.` };
}

/**
 * A sentence, if a quote names a Portal at either end other than the one pinned for new intents.
 * Solvers serve one Portal on a chain, so an intent on any other would only wait for its refund.
 */
function strayPortal(
  { from, to }: EvmRequest,
  { portal, destinationPortal }: Contracts,
  onOrigin: string | undefined,
  onDestination: string | undefined,
): string | null {
  const stray = [
    { chain: from.chain, pinned: portal, named: onOrigin },
    { chain: to.chain, pinned: destinationPortal, named: onDestination },
  ].find(({ pinned, named }) => named !== undefined && !sameHex(named, pinned));
  if (!stray) return null;

  const { chain, pinned, named } = stray;
  return (
    `Eco's quote is for the Portal ${named}, but config.json pins ${pinned} on ${chain}. ` +
    `If Eco's own publications name the former, put it and its prover in rails.eco.contracts.${chain}, ` +
    'and add the latter to earlierPortals there.'
  );
}

function decodeIntent(data: Hex): Intent | null {
  try {
    const call = decodeFunctionData({ abi: PORTAL_ABI, data });
    if (call.functionName !== 'publishAndFund') return null;

    const [destination, bytes, reward] = call.args;
    const [route] = decodeAbiParameters(ROUTE, bytes);
    // The origin hashes these bytes and the destination hashes the struct, so they must agree.
    return encodeRoute(route) === bytes ? { destination, route, reward } : null;
  } catch {
    return null;
  }
}
