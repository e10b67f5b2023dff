import type { WrittenIntent } from '../../../../shared/proofs.ts';
import type { Intent } from '../terms.ts';

export function writeIntent({ destination, route, reward }: Intent): WrittenIntent {
  const asText = (_: string, value: unknown): unknown =>
    typeof value === 'bigint' ? `${value}` : value;
  return JSON.parse(JSON.stringify({ destination, route, reward }, asText));
}

export function readIntent({ destination, route, reward }: WrittenIntent): Intent {
  const calls = route.calls.map((call) => ({ ...call, value: BigInt(call.value) }));
  return {
    destination: BigInt(destination),
    route: { ...route, ...numbersIn(route), calls },
    reward: { ...reward, ...numbersIn(reward) },
  };
}

type Shared = 'deadline' | 'nativeAmount' | 'tokens';

function numbersIn(half: Pick<WrittenIntent['route'], Shared>): Pick<Intent['route'], Shared> {
  return {
    deadline: BigInt(half.deadline),
    nativeAmount: BigInt(half.nativeAmount),
    tokens: half.tokens.map(({ token, amount }) => ({ token, amount: BigInt(amount) })),
  };
}
