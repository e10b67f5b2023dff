import { maxUint64 } from 'viem';
import { formatMoney, shareOf } from '../../../shared/amount.ts';
import { GAS_TOKEN_DECIMALS } from '../../../shared/families/evm.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import { type EvmRequest, nativeFeeOf, type Offer } from '../../../shared/transfer.ts';
import { tryReadAll } from '../../chains/evm/multicall.ts';
import type { Snapshot } from '../../chains/evm/snapshot.ts';
import type { RailContext, Terms } from '../kit/rail.ts';
import { numberView } from './contracts.ts';
import { sendParamOf } from './fund.ts';
import type { OftOrder, Station } from './packet.ts';
import { type Described, pinnedIn, readStation } from './stations.ts';

type Route = { here: Described; there: Described };

/** A request that is being renewed is a plan, and has the toll that was approved. */
type Wanted = EvmRequest & Pick<Offer, 'toll'>;

/** The fee follows the destination's gas price. The endpoint at once returns what it does not need. */
const PADDING_BPS = 2_000;

const OFFER_SECONDS = 600;

/** A send has no deadline of its own, so one that has waited this long for a block is cancelled. */
const SEND_WITHIN_SECONDS = 3_600;

export async function offer(
  context: RailContext,
  requests: readonly Wanted[],
  { priced }: Terms,
): Promise<Parsed<Offer<OftOrder>>[]> {
  const route = await readRoute(context);
  const { origin } = context;
  const offers: Parsed<Offer<OftOrder>>[] = [];
  let fee: bigint | null | undefined;

  for (const request of requests) {
    priced();
    const error = 'error' in route ? route.error : obstacleTo(request, route.value);
    if (error !== null || 'error' in route) {
      offers.push({ error: `USDT0 cannot carry it: ${error}.` });
      continue;
    }

    // Every message has the same length, so one quote serves for all.
    const { here, there } = route.value;
    fee ??= await quoteFee(origin, here.station, there.station, request);
    if (fee === null) {
      const whole = formatMoney({ ...request.to, amount: request.amount });
      offers.push({
        error: `The OFT on ${origin.name} gives no quote for delivering all ${whole}.`,
      });
      continue;
    }

    const approved = nativeFeeOf(request);
    const amount = request.toll && fee <= approved ? approved : fee + shareOf(fee, PADDING_BPS);
    offers.push({
      value: {
        spend: request.amount,
        toll: [{ name: "LayerZero's fee", amount }],
        tollCoin: { token: origin.config.gasToken, decimals: GAS_TOKEN_DECIMALS },
        orderId: null,
        order: {
          origin: here.station,
          destination: there.station,
          needsApproval: here.needsApproval,
        },
        validUntil: origin.head.time + OFFER_SECONDS,
        sendBy: origin.head.time + SEND_WITHIN_SECONDS,
      },
    });
  }
  return offers;
}

/** A send cannot be undone, so each OFT must name the other as its peer. */
async function readRoute({ origin, destination, config }: RailContext): Promise<Parsed<Route>> {
  const pinned = pinnedIn(config);
  const [from, to] = [pinned.get(origin.name), pinned.get(destination.name)];
  if (!from || !to)
    return {
      error: `config.json has no rails.usdt0.contracts.${(from ? destination : origin).name}`,
    };

  const [here, there, [receiver], [sender]] = await Promise.all([
    readStation(origin, from),
    readStation(destination, to),
    tryReadAll(origin, [numberView(from.oft, { functionName: 'peers', args: [to.eid] })]),
    tryReadAll(destination, [numberView(to.oft, { functionName: 'peers', args: [from.eid] })]),
  ]);
  if ('error' in here) return here;
  if ('error' in there) return there;

  if (receiver !== BigInt(to.oft))
    return { error: `the OFT on ${origin.name} does not send to ${to.oft} on ${destination.name}` };
  if (sender !== BigInt(from.oft))
    return {
      error: `the OFT on ${destination.name} takes nothing from ${from.oft} on ${origin.name}`,
    };
  return { value: { here: here.value, there: there.value } };
}

function obstacleTo({ from, to, amount }: EvmRequest, { here, there }: Route): string | null {
  // A chain can have USDT0 and a bridged USDT. A payee who expects one may never see the other.
  for (const [named, { asset }] of [[from, here] as const, [to, there] as const]) {
    if (named.address !== asset.address)
      return `its token on ${asset.chain} is ${asset.token} (${asset.address}), and ${named.token} (${named.address}) is another token`;
  }
  return amount > maxUint64 ? 'the amount is too large for one message' : null;
}

/** Null where the OFT refuses, as one does that would keep some of the amount. */
async function quoteFee(
  chain: Snapshot,
  { oft }: Station,
  destination: Station,
  request: EvmRequest,
): Promise<bigint | null> {
  const args = [sendParamOf(request, destination), false] as const;
  const [fee] = await tryReadAll(chain, [numberView(oft, { functionName: 'quoteSend', args })]);
  return fee ?? null;
}
