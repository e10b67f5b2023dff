import { randomInt } from 'node:crypto';
import { Address, type Builder, beginCell, Cell, comment, toNano } from '@ton/core';
import { NATIVE_TON } from '../../../shared/families/ton-address.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import type { Offer, Request } from '../../../shared/transfer.ts';
import { isArrival } from '../../../shared/transfer-state.ts';
import { keptBy, receiptIn } from '../../chains/ton/receipts.ts';
import { readState, type TonSnapshot } from '../../chains/ton/snapshot.ts';
import { itemAddressOf, jettonWalletOf, OPS } from '../../chains/ton/tokens.ts';
import { arrivalOf, sentBy } from '../../chains/ton/trace.ts';
import type { TonMessage } from '../../journal/model/records.ts';
import type { Followed, Observation } from '../kit/observation.ts';
import type { Carried, RailContext, SimulationPlan, Terms } from '../kit/rail.ts';
import { checkArrival, checkDeparture } from '../kit/ton/checks.ts';
import { type Departure, readDeparture, shortOfItsGoal, stageOf } from '../kit/ton/departure.ts';
import type { TonOrder } from '../kit/ton/order.ts';
import { timesFrom } from './times.ts';

export { outgoingMessagesOf as fund } from '../kit/ton/order.ts';

type OnTon = RailContext<'ton', 'ton'>;

/** Pays the token's contracts. They send back what they do not use. */
const ATTACHED = toNano('0.1');

/** With nothing forwarded the recipient is not notified, and an exchange never sees the comment. */
const FORWARDED = 1n;

export function offer(
  { origin }: OnTon,
  requests: readonly Request<'ton', 'ton'>[],
  { priced }: Terms,
): Promise<Parsed<Offer<TonOrder>>[]> {
  return Promise.all(
    requests.map(async (request) => {
      const order = { messages: [await messageFor(origin, request)] };
      const toll =
        request.from.address === NATIVE_TON
          ? []
          : [{ name: 'Attached for gas; the unused part returns', amount: ATTACHED }];

      priced();
      return {
        value: {
          spend: request.amount,
          toll,
          orderId: null,
          order,
          ...timesFrom(origin.head.time),
        },
      };
    }),
  );
}

async function messageFor(
  chain: TonSnapshot,
  { account, from, recipient, amount, riders = {} }: Request<'ton', 'ton'>,
): Promise<TonMessage> {
  const text = riders.comment === undefined ? null : comment(riders.comment);
  const base64 = (cell: Cell): string => cell.toBoc().toString('base64');

  if (from.address === NATIVE_TON) {
    // The address's prefix is only a hint. A contract that refuses TON keeps it unless it can bounce,
    // and an account with no code yet would bounce it for ever.
    const bounce = (await readState(chain, recipient)).state === 'active';
    return { to: recipient, value: amount, bounce, body: base64(text ?? Cell.EMPTY) };
  }

  const start = (op: number): Builder =>
    beginCell()
      .storeUint(op, 32)
      .storeUint(randomInt(2 ** 47), 64);
  const body = (
    riders.item === undefined ? start(OPS.transfer).storeCoins(amount) : start(OPS.transferItem)
  )
    .storeAddress(Address.parse(recipient))
    .storeAddress(Address.parse(account))
    .storeMaybeRef(null)
    .storeCoins(FORWARDED)
    .storeMaybeRef(text)
    .endCell();

  const to = await (riders.item === undefined
    ? jettonWalletOf(chain, from.address, account)
    : itemAddressOf(chain, from.address, riders.item));
  return { to, value: ATTACHED, bounce: true, body: base64(body) };
}

export function planSimulation(
  { origin }: OnTon,
  transfers: readonly Carried<TonOrder, 'ton', 'ton'>[],
): Promise<SimulationPlan[]> {
  return Promise.all(
    transfers.map(async ({ plan }) => ({
      origin: await checkDeparture(origin, plan),
      destination: await checkArrival(origin, plan.recipient, [
        { asset: plan.to, amount: plan.amount, item: plan.riders?.item },
      ]),
    })),
  );
}

export function observe(
  { origin }: OnTon,
  transfers: readonly Followed<TonOrder, 'ton', 'ton'>[],
): Promise<Observation[]> {
  return Promise.all(transfers.map((transfer) => observeOne(origin, transfer)));
}

async function observeOne(
  chain: TonSnapshot,
  transfer: Followed<TonOrder, 'ton', 'ton'>,
): Promise<Observation> {
  const { plan, funding, settled } = transfer;
  const { to, recipient, amount, riders } = plan;
  const nothing = { escrow: null, conflict: null };
  if (funding.result !== 'succeeded' || settled.some(isArrival))
    return { ...nothing, stages: [...settled] };

  const departure = await readDeparture(chain, transfer, [recipient]);
  const whole = to.address === NATIVE_TON ? await withArrival(chain, departure) : departure;
  const [arrival] = whole.entries;

  const receipt =
    to.address === NATIVE_TON
      ? arrival && { amount: keptBy(arrival), entry: arrival }
      : await receiptIn(chain, whole.entries, { asset: to, item: riders?.item }, recipient);

  if (receipt?.amount !== amount) return shortOfItsGoal(chain, transfer, whole, 'the recipient');
  return {
    ...nothing,
    stages: [
      ...(whole.funded ? [whole.funded] : []),
      stageOf('delivered', chain, receipt.entry, amount),
    ],
  };
}

/**
 * TON itself goes straight to the recipient, so its trace is that one transaction and any bounce.
 */
async function withArrival(chain: TonSnapshot, departure: Departure): Promise<Departure> {
  const [hop] = departure.hops;
  const arrival = hop && (await arrivalOf(chain, hop));
  if (!arrival) return { ...departure, ended: !hop };

  const bounces = await Promise.all(
    sentBy(arrival)
      .filter(({ bounced }) => bounced)
      .map((bounce) => arrivalOf(chain, bounce)),
  );
  return { ...departure, entries: [arrival], ended: bounces.every((entry) => entry !== undefined) };
}
