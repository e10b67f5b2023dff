import { sameHex } from '../../../shared/address.ts';
import type { Book } from './book.ts';
import type { Intent, Route } from './intent.ts';

/** Eco's solver fills nothing that is refundable sooner (eco-incorp/sauce, intent-defaults.md). */
const PROOF_BUFFER_SECONDS = 604_800n;

// As fine as any token, so that amounts compare without rounding.
const WORTH_DECIMALS = 36;

/** Gives the route of an intent whose terms a solver would take, whatever the chains then say. */
export function acceptedRoute(
  { route: bytes, reward }: Intent,
  source: Book,
  destination: Book,
): Route | undefined {
  const route = destination.decodeRoute(bytes);
  if (!route) return undefined;

  const cost = worthOf(route.tokens, destination);
  const pay = worthOf(reward.tokens, source);
  // The Portal calls a reward funded once its largest entry is, if a token is listed twice.
  const rewardTokens = new Set(reward.tokens.map(({ token }) => token));

  const accepted =
    sameHex(route.portal, destination.portal) &&
    sameHex(reward.prover, source.prover) &&
    reward.deadline - route.deadline >= PROOF_BUFFER_SECONDS &&
    route.nativeAmount === 0n &&
    rewardTokens.size === reward.tokens.length &&
    cost !== undefined &&
    pay !== undefined &&
    pay >= cost &&
    !bytes.includes(destination.unserved.slice(2));

  return accepted ? route : undefined;
}

/** Stablecoins count at par. Any other token makes the whole unknown. */
function worthOf(amounts: Route['tokens'], { tokens }: Book): bigint | undefined {
  let worth = 0n;

  for (const { token, amount } of amounts) {
    const decimals = tokens.find(({ address }) => sameHex(address, token))?.decimals;
    if (decimals === undefined) return undefined;

    worth += amount * 10n ** BigInt(WORTH_DECIMALS - decimals);
  }
  return worth;
}
