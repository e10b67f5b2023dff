import { decodeFunctionData, type Hex, keccak256 } from 'viem';
import type { Parsed } from '../../../shared/parsed.ts';
import { PORTAL_ABI } from './contracts.ts';
import {
  type Contracts,
  decodeRoute,
  type Freedoms,
  hashIntent,
  hashParts,
  type Payout,
  payoutIntent,
  rewardOn,
} from './intent.ts';
import { addressOn, type Quote } from './service.ts';
import type { EcoFamily, Hashes, Intent, Reward } from './terms.ts';

/** What is read of a quote's intent. Its hash stands for all the rest. */
type Theirs = {
  intentHash: Hex;
  destination: bigint | undefined;
  prover: string;
  /** Null where it is no route for the destination's family. */
  route: (Freedoms & { portal: string }) | null;
};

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
export function intentOf(
  quote: Quote,
  request: Payout,
  contracts: Contracts,
): Parsed<Intent<EcoFamily> & Hashes> {
  const { from, to } = request;
  const theirs =
    inCalldata(quote, request) ?? (from.family === 'evm' ? null : inJson(quote, request));

  const strayOrigin = strayPortal(
    from.chain,
    contracts.portal,
    calledBy(quote, request, contracts),
  );
  if (strayOrigin) return strayOrigin;
  if (!theirs) return anotherShape('holds no intent that the desk can read');
  if (theirs.destination === BigInt(contracts.ids.origin))
    return anotherShape(`runs on ${from.chain} itself, as a route through CCTP does`);
  if (!theirs.route) return anotherShape(`holds no route for ${to.chain} that the desk can read`);

  const strayDestination = strayPortal(to.chain, contracts.destinationPortal, theirs.route.portal);
  if (strayDestination) return strayDestination;
  if (theirs.prover !== contracts.prover) {
    const where = `${from.chain} (rails.eco.contracts.${from.chain}.prover, or provers.${to.chain} beside it)`;
    return anotherShape(
      `names the prover ${theirs.prover}, but config.json pins ${contracts.prover} on ${where}`,
    );
  }

  const ours = payoutIntent(
    { ...request, amount: quote.destination.minAmountOut },
    quote.source.amount,
    contracts,
    theirs.route,
  );
  const hashes = hashIntent(ours);
  return hashes.intentHash === theirs.intentHash
    ? { value: { ...ours, ...hashes } }
    : anotherShape('has another recipient, token, amount, chain, call or refund than the plan');
}

/** Whether a quoted intent can be published as it is. Otherwise it gives only its price. */
export function meetsPlan(
  { route, reward }: Intent<EcoFamily>,
  request: Payout,
  now: bigint,
): boolean {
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

/** Solvers serve one Portal on a chain, so an intent on any other would only wait for its refund. */
function strayPortal(
  chain: string,
  pinned: string,
  named: string | undefined,
): Parsed<never> | null {
  if ((named ?? pinned) === pinned) return null;

  const error =
    `Eco's quote is for the Portal ${named}, but config.json pins ${pinned} on ${chain}. ` +
    `If Eco's own publications name the former, put it and its prover in rails.eco.contracts.${chain}, ` +
    'and add the latter to earlierPortals there.';
  return { error };
}

/** The origin's Portal, where the quote's transaction names one. */
function calledBy(
  { execution }: Quote,
  { from }: Payout,
  { portal }: Contracts,
): string | undefined {
  const { to, instructions = [] } = execution?.transaction ?? {};
  if (to) return addressOn(from.family, to);

  const programs = instructions.flatMap(({ programId }) => programId ?? []);
  return programs.includes(portal) ? portal : programs.at(-1);
}

function inCalldata({ execution }: Quote, { from, to }: Payout): Theirs | null {
  const args = from.family !== 'solana' && argumentsIn(execution?.transaction.data);
  if (!args) return null;

  // The origin hashes these bytes as they are, so an odd encoding of the same route hashes otherwise.
  const [destination, bytes, abiReward] = args;
  const [route, reward] = [decodeRoute(to.family, bytes), rewardOn(from.family, abiReward)];
  return {
    ...hashParts(destination, keccak256(bytes), reward),
    destination,
    prover: reward.prover,
    route: route && { ...route, deliverBy: route.deadline, reclaimFrom: reward.deadline },
  };
}

function argumentsIn(data: Hex | undefined): readonly [bigint, Hex, Reward, boolean] | null {
  try {
    const call = data && decodeFunctionData({ abi: PORTAL_ABI, data });
    return call?.functionName === 'publishAndFund' ? call.args : null;
  } catch {
    return null;
  }
}

/** Eco's own client does not read a funding from Solana or Tron, so its layout is not relied on. */
function inJson({ execution, intentHash }: Quote, { from, to }: Payout): Theirs | null {
  if (!execution?.intent || !intentHash) return null;

  const { route, reward } = execution.intent;
  return {
    intentHash,
    destination: route.destination,
    prover: addressOn(from.family, reward.prover),
    route: {
      portal: addressOn(to.family, route.portal),
      salt: route.salt,
      deliverBy: route.deadline,
      reclaimFrom: reward.deadline,
    },
  };
}
