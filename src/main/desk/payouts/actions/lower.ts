import { maxUint256 } from 'viem';
import type { Action, Instructions } from '../../../../shared/actions/action.ts';
import type { Step, Token } from '../../../../shared/actions/script.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import { SUPPLY } from '../../../chains/evm/markets/aave.ts';
import { EXACT_INPUT_SINGLE } from '../../../chains/evm/markets/uniswap.ts';
import { DEPOSIT } from '../../../chains/evm/markets/vault.ts';
import type { ActionTarget } from '../../../rails/kit/capabilities.ts';
import {
  addApproval,
  addCall,
  type Builder,
  hold,
  quantityOf,
  spoken,
  tokenOf,
} from './builder.ts';
import type { Directory } from './directory.ts';
import { EXECUTOR } from './encode.ts';
import { lowerCall } from './lower-call.ts';
import { lowerTransfer } from './lower-transfer.ts';

/** The pool fee and minimum output that a quote has fixed for one action. */
export type Bound = { fee?: number; least?: bigint };

export type Lowered = {
  steps: Step[];
  tokens: Token[];
  titles: string[];
  /** For each action, the pools' fees that are left to choose among. */
  fees: number[][];
};

/** An action that cannot be turned into calls. */
export type ActionError = { action: number; error: string };

type Of<Kind> = Extract<Action, { do: Kind }>;

/** Turns actions into calls, approvals included. `bounds` follow the order of the actions. */
export async function lower(
  directory: Directory,
  { to, recipient }: ActionTarget,
  { actions }: Instructions,
  bounds: readonly Bound[],
): Promise<Lowered | ActionError> {
  const current = { address: to.address, token: to.token, decimals: to.decimals };
  const builder: Builder = {
    directory,
    recipient,
    steps: [],
    tokens: new Map([[to.address, current]]),
    index: 0,
    current,
  };
  const [titles, fees]: [string[], number[][]] = [[], []];

  for (const [index, action] of actions.entries()) {
    builder.index = index;
    fees.push([]);

    try {
      titles.push(
        await lowerAction(builder, action, bounds[index] ?? {}, (open) =>
          fees.splice(index, 1, open),
        ),
      );
    } catch (error) {
      if (error instanceof RefusedError) return { action: index, error: error.message };
      throw error;
    }
  }
  return { steps: builder.steps, tokens: [...builder.tokens.values()], titles, fees };
}

/** Returns the action's title. */
async function lowerAction(
  builder: Builder,
  action: Action,
  bound: Bound,
  offerFees: (fees: number[]) => void,
): Promise<string> {
  const { least = 0n } = bound;

  switch (action.do) {
    case 'transfer':
      return lowerTransfer(builder, action);
    case 'swap':
      return swap(builder, action, bound, offerFees);
    case 'lend':
      return lend(builder, action, least);
    case 'deposit':
      return deposit(builder, action, least);
    case 'wrap':
    case 'unwrap':
      return changeWrapping(builder, action);
    case 'call':
      return lowerCall(builder, action, least);
    case 'approve': {
      const quantity = await quantityOf(builder, action);
      addApproval(builder, quantity, builder.directory.address(action.spender));
      return `Allow ${action.spender} to take ${spoken(quantity)}`;
    }
  }
}

async function swap(
  builder: Builder,
  action: Of<'swap'>,
  { fee: chosen, least = 0n }: Bound,
  offerFees: (fees: number[]) => void,
): Promise<string> {
  const market = builder.directory.market('uniswap-v3', action.market);
  const quantity = await quantityOf(builder, action);
  const [from, into] = [quantity.token, await tokenOf(builder, action.into)];
  addApproval(builder, quantity, market.address);

  const pools = (await builder.directory.fees(market, from, into)).filter(
    (fee) => fee === (action.fee ?? fee),
  );
  const fee = chosen ?? pools[0];
  if (fee === undefined) {
    const atFee = action.fee === undefined ? '' : ` at the fee ${action.fee}`;
    throw new RefusedError(`${market.id} has no pool of ${from.token} and ${into.token}${atFee}.`);
  }
  offerFees(pools);

  // The swap needs no deadline: the rail has one, and the minimum applies whenever the swap runs.
  const params = [
    from.address,
    into.address,
    BigInt(fee),
    EXECUTOR,
    maxUint256,
    quantity,
    least,
    0n,
  ] as const;
  addCall(builder, market.address, EXACT_INPUT_SINGLE, [params], {
    gain: { token: into.address, least, checked: true },
  });

  builder.current = into;
  return `Swap ${spoken(quantity)} into ${into.token} on ${market.id}, in its ${fee / 10_000}% pool`;
}

async function lend(builder: Builder, action: Of<'lend'>, least: bigint): Promise<string> {
  const market = builder.directory.market('aave-v3', action.market);
  const quantity = await quantityOf(builder, action);
  addApproval(builder, quantity, market.address);

  builder.current = hold(builder, await builder.directory.receipt(market, quantity.token));
  const gain = { token: builder.current.address, least, checked: false };
  addCall(builder, market.address, SUPPLY, [quantity.token.address, quantity, EXECUTOR, 0n], {
    gain,
  });

  return `Lend ${spoken(quantity)} on ${market.id}`;
}

async function deposit(builder: Builder, action: Of<'deposit'>, least: bigint): Promise<string> {
  const market = builder.directory.market('erc4626', action.market);
  const asset = await builder.directory.vaultAsset(market);
  const quantity = await quantityOf(builder, { token: asset.address, ...action });
  if (quantity.token.address !== asset.address) {
    throw new RefusedError(`${market.id} takes ${asset.token}, and not ${quantity.token.token}.`);
  }
  addApproval(builder, quantity, market.address);

  builder.current = await tokenOf(builder, market.address);
  const gain = { token: market.address, least, checked: false };
  addCall(builder, market.address, DEPOSIT, [quantity, EXECUTOR], { gain });

  return `Deposit ${spoken(quantity)} in ${market.id}`;
}

async function changeWrapping(
  builder: Builder,
  { do: verb, market, amount }: Of<'wrap' | 'unwrap'>,
): Promise<string> {
  const { address } = builder.directory.market('weth', market);
  const [from, into] = verb === 'wrap' ? ['native', address] : [address, 'native'];
  const quantity = await quantityOf(builder, { token: from, amount });
  builder.current = await tokenOf(builder, into);

  if (verb === 'wrap') addCall(builder, address, 'deposit()', [], { value: quantity });
  else addCall(builder, address, 'withdraw(uint256 amount)', [quantity]);
  return `${verb === 'wrap' ? 'Wrap' : 'Unwrap'} ${spoken(quantity)}`;
}
