import type { Address } from 'viem';
import type { Spend } from '../../../../shared/actions/action.ts';
import { NATIVE, type Step, type Token } from '../../../../shared/actions/script.ts';
import { formatMoney, parseAmount } from '../../../../shared/amount.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import { orRefuse } from '../../../../shared/parsed.ts';
import { spenderIn } from '../../../chains/evm/actions/calldata.ts';
import type { Directory } from './directory.ts';
import { EXECUTOR, encodeWithHoles, fillOf, type Quantity, type Value } from './encode.ts';

type Extras = { value?: Quantity; gain?: Step['gain'] };

/** Collects one script's steps, and the tokens that they touch. */
export type Builder = {
  directory: Directory;
  recipient: Address;
  steps: Step[];
  tokens: Map<Address, Token>;
  /** The action being lowered. */
  index: number;
  /** The token that the previous step produced. */
  current: Token;
};

export async function tokenOf(builder: Builder, place: string | undefined): Promise<Token> {
  return hold(
    builder,
    place === undefined ? builder.current : await builder.directory.token(place),
  );
}

/** Lists a token among those that are swept at the end. */
export function hold({ tokens }: Builder, token: Token): Token {
  tokens.set(token.address, token);
  return token;
}

export async function quantityOf(
  builder: Builder,
  { token: place, amount }: Spend,
): Promise<Quantity> {
  const token = await tokenOf(builder, place);
  return amount === 'all'
    ? { token, parts: 1, whole: 1 }
    : { token, exact: orRefuse(parseAmount(amount, token.decimals)) };
}

export function partyOf(
  { directory, recipient }: Builder,
  place: string,
): Address | typeof EXECUTOR {
  if (place === 'executor') return EXECUTOR;
  return place === 'recipient' ? recipient : directory.address(place);
}

export function addCall(
  builder: Builder,
  target: Address,
  signature: string,
  args: readonly Value[],
  extras: Extras = {},
): void {
  addStep(builder, target, encodeWithHoles(signature, args), extras);
}

export function addStep(
  builder: Builder,
  target: Address,
  call: Pick<Step, 'data' | 'fills' | 'executorAt'>,
  { value, gain = null }: Extras,
): void {
  builder.steps.push({
    action: builder.index,
    target,
    ...call,
    value: value && 'exact' in value ? value.exact : 0n,
    fills: [...call.fills, ...(value ? fillOf(value, 'value') : [])],
    gain,
  });
}

export function addApproval(builder: Builder, quantity: Quantity, spender: Address): void {
  const { address, token } = quantity.token;
  if (address === NATIVE)
    throw new RefusedError(`This needs a token, and ${token} is none. Wrap it first.`);

  // Tether's token refuses to change an allowance that an earlier step has not used up.
  const again = builder.steps.some(
    (step) => step.target === address && spenderIn(step) === spender.toLowerCase(),
  );
  for (const amount of again ? [0n, quantity] : [quantity]) {
    addCall(builder, address, 'approve(address spender, uint256 amount)', [spender, amount]);
  }
}

/** `all USDC`, `1,250.75 USDC`. */
export function spoken(quantity: Quantity): string {
  const { token } = quantity;
  return 'exact' in quantity
    ? formatMoney({ ...token, amount: quantity.exact })
    : `all ${token.token}`;
}
