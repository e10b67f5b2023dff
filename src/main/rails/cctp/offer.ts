import { type Address, toHex, zeroHash } from 'viem';
import { divideUp } from '../../../shared/amount.ts';
import { must, zip } from '../../../shared/collections.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import type { Offer, Request } from '../../../shared/transfer.ts';
import { tryReadAll } from '../../chains/evm/multicall.ts';
import type { RailContext, Terms } from '../kit/rail.ts';
import { numberView, wordOfAddress } from './contracts.ts';
import type { Destination, Minting } from './destination.ts';
import { destinationOf } from './destinations.ts';
import { type CctpOrder, THRESHOLDS } from './message.ts';
import { readAllowance, readFees } from './service.ts';
import { FAST_SECONDS, type Route, routeOf, standardSecondsFrom } from './settings.ts';

type Speed = { threshold: number; seconds: number; rate: bigint };

const MILLION = 1_000_000n;
const OFFER_SECONDS = 600;

/** A burn has no deadline of its own, so one that has waited this long for a block is cancelled. */
const SEND_WITHIN_SECONDS = 3_600;

export async function offer<To extends Minting>(
  context: RailContext<'evm', To>,
  requests: readonly Request<'evm', To>[],
  { choose, priced, isTrial }: Terms,
): Promise<Parsed<Offer<CctpOrder>>[]> {
  const { origin, destination: chain, config } = context;
  const route = routeOf(config, origin.name, chain.name);
  if ('error' in route) return requests.map(() => route);

  const { origin: here, destination: there } = route.value;
  const destination = await destinationOf(chain);
  const [speeds, mintRecipients] = await Promise.all([
    speedsOn(context, route.value),
    destination.mintRecipientsOf(chain, requests),
  ]);
  if ('error' in speeds) return requests.map(() => speeds);

  const hasFast = speeds.value.some(({ threshold }) => threshold === THRESHOLDS.fast);
  let allowance = hasFast ? await readAllowance(context) : 0n;
  const obstacles = new Map<string, string | null>();
  const offers: Parsed<Offer<CctpOrder>>[] = [];

  for (const [request, mintRecipient] of zip(requests, mintRecipients)) {
    const { account, from, to, amount } = request;
    const pair = `${from.address} ${to.address}`;
    if (!obstacles.has(pair))
      obstacles.set(pair, await obstacleTo(context, route.value, destination, request));
    priced();

    // Circle takes its share of what is burnt, so that much more is burnt. The recipient keeps what it leaves.
    const whole = divideUp(amount, 10n ** BigInt(from.decimals));
    const candidates = speeds.value
      .filter(({ threshold }) => threshold !== THRESHOLDS.fast || whole <= allowance)
      .map((speed) => ({
        ...speed,
        cost: { ...from, amount: divideUp(amount * speed.rate, MILLION - speed.rate) },
      }));

    const error =
      obstacles.get(pair) ??
      ('error' in mintRecipient && !isTrial ? mintRecipient.error : null) ??
      (candidates.length === 0
        ? "Circle's allowance for fast transfers is too low for it just now."
        : null);
    if (error) {
      offers.push({ error });
      continue;
    }

    const { threshold, seconds, cost } = choose?.(request, candidates) ?? must(candidates[0]);
    if (threshold === THRESHOLDS.fast) allowance -= whole;

    const spend = amount + cost.amount;
    const burn = {
      ...{ sourceDomain: here.domain, destinationDomain: there.domain },
      ...{ sender: wordOfAddress(here.messenger), recipient: destination.wordOf(there.messenger) },
      // Anybody may complete it. A caller that we could not sign for would strand it.
      destinationCaller: zeroHash,
      minFinalityThreshold: threshold,
      burnToken: wordOfAddress(from.address),
      mintRecipient: 'value' in mintRecipient ? mintRecipient.value : zeroHash,
      ...{
        amount: spend,
        depositor: wordOfAddress(account),
        maxFee: cost.amount,
        hookData: '0x' as const,
      },
    };
    const order = {
      burn,
      messenger: here.messenger as Address,
      transmitter: there.transmitter,
      seconds,
    };
    const { time } = origin.head;
    offers.push({
      value: {
        spend,
        orderId: null,
        order,
        validUntil: time + OFFER_SECONDS,
        sendBy: time + SEND_WITHIN_SECONDS,
      },
    });
  }
  return offers;
}

/** Standard is first. */
async function speedsOn(
  context: RailContext<'evm', Minting>,
  { speed, origin, destination }: Route,
): Promise<Parsed<Speed[]>> {
  const fees = await readFees(context, origin.domain, destination.domain);
  if ('error' in fees) return fees;

  const standard = standardSecondsFrom(origin.domain);
  const wanted = [
    ...(speed !== 'fast' || standard <= FAST_SECONDS
      ? [{ threshold: THRESHOLDS.standard, seconds: standard }]
      : []),
    ...(speed !== 'standard' && standard > FAST_SECONDS
      ? [{ threshold: THRESHOLDS.fast, seconds: FAST_SECONDS }]
      : []),
  ];
  const speeds = wanted.flatMap((each) => {
    const rate = fees.value.get(each.threshold);
    return rate === undefined ? [] : { ...each, rate };
  });
  return speeds.length > 0
    ? { value: speeds }
    : {
        error: `Circle gives no fee for ${speed === 'auto' ? 'a' : `a ${speed}`} transfer on this route.`,
      };
}

/** A burn cannot be undone, so the two chains must agree on where it goes and on what it becomes. */
async function obstacleTo<To extends Minting>(
  { origin, destination: chain }: RailContext<'evm', To>,
  { origin: here, destination: there }: Route,
  destination: Destination<To>,
  { from, to }: Request<'evm', To>,
): Promise<string | null> {
  const [domain, remote] = await tryReadAll(origin, [
    numberView(here.transmitter, { functionName: 'localDomain' }),
    numberView(here.messenger, { functionName: 'remoteTokenMessengers', args: [there.domain] }),
  ]);
  if (domain !== BigInt(here.domain))
    return `rails.cctp.contracts.${origin.name} does not name Circle's contracts for domain ${here.domain}.`;
  if (toHex(remote ?? 0n, { size: 32 }) !== destination.wordOf(there.messenger))
    return `Circle's messenger on ${origin.name} does not send domain ${there.domain} to ${there.messenger}.`;

  const minted = await destination.tokenFor(chain, there, {
    sourceDomain: here.domain,
    burnToken: wordOfAddress(from.address),
  });
  if ('error' in minted) return minted.error;

  const paused = await Promise.all([
    (await destinationOf(origin)).isPaused(origin, here),
    destination.isPaused(chain, there),
  ]);
  if (paused.includes(true))
    return `Circle has paused CCTP on ${(paused[0] ? origin : chain).name}.`;
  return minted.value === to.address && from.decimals === to.decimals
    ? null
    : `CCTP would mint ${minted.value} on ${chain.name}, which is not the configured ${to.token}.`;
}
