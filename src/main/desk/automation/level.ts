// What a float holds, and what is on its way to it or from it.
import { sum } from '../../../shared/amount.ts';
import type { Float, Level } from '../../../shared/automation.ts';
import { own } from '../../../shared/collections.ts';
import { addressOn, type Config } from '../../../shared/config.ts';
import { RefusedError, UnavailableError } from '../../../shared/errors.ts';
import { quoted } from '../../../shared/parsed.ts';
import { type Asset, mostSpentBy } from '../../../shared/transfer.ts';
import { requireCurrent } from '../../chains/lag.ts';
import type { Transfer } from '../../journal/model/records.ts';
import { movesOf } from '../../journal/queries/rules.ts';
import type { Desk } from '../model/desk.ts';
import { assetOf } from '../payouts/plan/route.ts';

export type Holding = { address: string; chain: string; token: string; asset: Asset };

export function holdingOf(
  config: Config,
  { account, chain, token }: Pick<Float, 'account' | 'chain' | 'token'>,
): Holding {
  const asset = assetOf(config, chain, token);
  if (!asset) throw new RefusedError(`There is no ${token} on ${chain}.`);

  const settings = own(config.accounts, account);
  const address = settings && addressOn(settings, asset.family);
  if (!address) throw new RefusedError(`The account ${quoted(account)} has no wallet on ${chain}.`);
  return { address, chain, token, asset };
}

/**
 * The journal is read before the chain, so a transfer that lands in between is counted twice and
 * never missed. That can only put a move off. Throws if the balance is unknown or old.
 */
export async function readLevel(
  { config, journal, chains, realNow }: Desk,
  float: Float,
): Promise<Level & { moves: Transfer[] }> {
  const holding = holdingOf(config, float);
  if (holding.asset.decimals !== float.decimals)
    throw new RefusedError(`The decimals of ${float.token} have changed. Set the float again.`);

  const moves = await movesOf(journal.db, holding);
  const { chain, adapter } = await chains.views().open(holding);
  requireCurrent([chain], realNow());

  // What is final is no longer counted as on its way, so the balance has to include it.
  const isAhead = moves
    .flatMap(({ standing }) => (standing.final ? standing.stages : []))
    .filter((stage) => stage.chain === float.chain && stage.tx !== null)
    .some(({ block, at }) =>
      holding.asset.family === 'evm'
        ? block !== null && block > chain.head.number
        : Date.parse(at) > chain.head.time * 1000,
    );
  if (isAhead)
    throw new UnavailableError(`The node of ${float.chain} is behind a transfer that is final.`);

  const { tokens, native } = await adapter.balances(chain, holding.address, false);
  const listed = tokens.find(({ token }) => token === float.token);
  if (!listed && float.token !== chain.config.gasToken)
    throw new UnavailableError(`The node of ${float.chain} gave no balance of ${float.token}.`);

  return { balance: listed?.amount ?? native, ...underWay(moves, holding), moves };
}

function underWay(
  moves: readonly Transfer[],
  { address, chain, token }: Holding,
): Omit<Level, 'balance'> {
  const isHere = (end: Asset): boolean => end.chain === chain && end.token === token;
  const inward = moves.filter(
    ({ plan }) => plan.recipient === address && isHere(plan.to) && !plan.script,
  );
  const outward = moves.filter(({ plan }) => plan.account === address && isHere(plan.from));

  const mayArrive = inward.filter(
    ({ standing: { final, resending, reclaim }, successor }) =>
      !final || reclaim !== null || (resending && successor === null),
  );
  const dueBack = outward.flatMap(({ standing: { reclaim } }) =>
    reclaim && reclaim.end !== 'destination' ? reclaim.amount : [],
  );
  const mayLeave = outward.filter(({ standing }) => !standing.final && !standing.reclaim);

  return {
    incoming: sum(mayArrive.map(({ plan }) => plan.amount)) + sum(dueBack),
    outgoing: sum(mayLeave.map(({ plan }) => mostSpentBy(plan))),
  };
}

/** A top-up assumes that all which may arrive does, and a sweep that all which may leave does. */
export function moveFor(
  { floor, target, ceiling }: Pick<Float, 'floor' | 'target' | 'ceiling'>,
  { balance, incoming, outgoing }: Level,
): { topUp: bigint } | { sweep: bigint } | null {
  const [most, least] = [balance + incoming, balance - outgoing];
  if (most < floor) return { topUp: target - most };
  return ceiling !== null && least > ceiling ? { sweep: least - target } : null;
}
