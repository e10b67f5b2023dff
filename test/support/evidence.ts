// Made-up evidence about one transfer of 100 base units, with a fee of one.
import { judge } from '../../src/main/desk/tracking/judge.ts';
import { isoTime } from '../../src/shared/words.ts';

export const [DELIVER_BY, RECLAIM_FROM, SPEND] = [1_000, 2_000, 101n];

const asset = (chain: string) => ({
  chain,
  family: 'evm',
  token: 'USDC',
  address: '0x01',
  decimals: 6,
});
export const plan = {
  account: 'us',
  recipient: 'them',
  from: asset('base'),
  to: asset('arbitrum'),
  amount: 100n,
  spend: SPEND,
};

/** One block a second, final after `lag`. */
export const clock = (time: number, lag = 0) => ({
  head: { number: time, time },
  final: { number: time - lag, time: time - lag },
});

export function stage(name: string, block: number, amount: bigint | null = null) {
  const chain = name === 'fulfilled' ? 'arbitrum' : 'base';
  return { name, at: isoTime(block), chain, tx: '0x01', block, amount };
}

/** Funded in block 10, and in escrow since, unless told otherwise. */
export function judged({
  now = 500,
  lag = 0,
  stages = [] as any[],
  funded = SPEND as bigint | null,
  balance = SPEND,
  proven = false,
  ...rest
}) {
  return judge({
    plan,
    earlier: [],
    funding: { result: 'succeeded', hash: '0x01', block: 10, time: 10, final: true },
    reclaiming: false,
    origin: clock(now, lag),
    destination: clock(now, lag),
    stages: funded === null ? stages : [stage('funded', 10, funded), ...stages],
    escrow: { balance, proven, deliverBy: DELIVER_BY, reclaimFrom: RECLAIM_FROM },
    conflict: null,
    ...rest,
  } as any);
}
