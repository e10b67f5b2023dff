// The account owns an intent's addresses, and can sign for calls that empty them.
import { Payload } from '@0xsequence/wallet-primitives';
import {
  type Address,
  decodeFunctionData,
  type Hex,
  hashTypedData,
  parseAbi,
  type TypedDataDefinition,
  toHex,
} from 'viem';
import { z } from 'zod';
import { sameHex } from '../../../shared/address.ts';
import { formatMoney, smaller, sum } from '../../../shared/amount.ts';
import { must } from '../../../shared/collections.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import type { Asset, EvmPlan } from '../../../shared/transfer.ts';
import type { Call } from '../../chains/evm/call.ts';
import { balanceOf, transfer } from '../../chains/evm/erc20.ts';
import { readAll } from '../../chains/evm/multicall.ts';
import type { Recovery } from '../kit/capabilities.ts';
import type { End } from '../kit/observation.ts';
import type { RailContext } from '../kit/rail.ts';
import { address, hex } from '../kit/wire.ts';
import type { TrailsOrder, Wallet } from './order.ts';
import { call } from './service.ts';
import { digestOf, isImageOf, unpackCalls, whole } from './wallet.ts';

/** Enough to deploy the address as well. */
const RECOVERY_GAS = 400_000n;

const ABI = parseAbi([
  'function transfer(address to, uint256 amount)',
  'function sweep(address to, address[] tokens, bool native)',
  'function deploy(address mainModule, bytes32 imageHash)',
  'function execute(bytes payload, bytes signature)',
]);

const preparedSchema = z.object({
  // Its other fields go back to the service as they came.
  payload: z.looseObject({ kind: z.literal('v3_calls_payload'), encoded: hex }),
  typedData: z.looseObject({}),
});
const builtSchema = z.object({ to: address, data: hex, value: whole, chainId: z.number() });

/** One of the intent's addresses, and what it has of the transfer's token. */
type Stuck = { wallet: Wallet; asset: Asset<'evm'>; account: Address; balance: bigint };

export async function recover(
  context: RailContext,
  { order, account, from, to, spend, amount: planned }: EvmPlan<TrailsOrder>,
  end: End,
): Promise<Parsed<Recovery>> {
  const [wallet, asset] = [order[end], end === 'origin' ? from : to];
  const [balance] = await readAll(context[end], [balanceOf(asset.address, wallet.address)]);
  const stuck = { wallet, asset, account, balance: must(balance) };
  const about = {
    intentId: order.intentId,
    intentAddress: wallet.address,
    refundToAddress: account,
  };

  const wanted = { ...about, tokenAddress: asset.address };
  const prepared = await call(context, 'PrepareIntentRecovery', wanted, preparedSchema);
  if ('error' in prepared) return { error: `Trails prepared no recovery: ${prepared.error}.` };

  const given = unpackCalls(prepared.value.payload.encoded, wallet.address);
  if (!given) return refused('its calls cannot be read');
  if (hashOf(prepared.value.typedData) !== digestOf(wallet.address, asset.chainId, given))
    return refused('its typed data is not for its calls');

  const calls = { ...given, calls: given.calls.map((each) => corrected(each, stuck)) };
  const digest = digestOf(wallet.address, asset.chainId, calls);
  const payload = calls.calls.every((each) => given.calls.includes(each))
    ? prepared.value.payload
    : { ...prepared.value.payload, encoded: toHex(Payload.encode(calls)) };

  const repaid = calls.calls.map((each) => repaidBy(each, stuck));
  if (repaid.includes(null)) return refused('it does something else than pay the account');

  const amount = smaller(sum(repaid.map(must)), stuck.balance);
  if (amount < smaller(stuck.balance, end === 'origin' ? spend : planned)) {
    return refused(`it brings back only ${formatMoney({ ...asset, amount })}`);
  }

  async function complete(signature: Hex): Promise<Parsed<Call>> {
    const signed = { ...about, payload, signature };
    const built = await call(context, 'BuildIntentRecoveryTransaction', signed, builtSchema);
    if ('error' in built) return { error: `Trails built no recovery: ${built.error}.` };

    const { chainId, value, ...transaction } = built.value;
    return chainId === asset.chainId && value === 0n && onlyExecutes(transaction, stuck, digest)
      ? { value: transaction }
      : refused('its transaction does something else than was signed for');
  }

  const rebuilt = Payload.toTyped(
    wallet.address,
    asset.chainId,
    calls,
  ) as object as TypedDataDefinition;
  return {
    value: { holder: wallet.address, amount, gas: RECOVERY_GAS, typedData: rebuilt, complete },
  };
}

/**
 * Trails prepares its sweep as a plain call. That empties TrailsUtils and not the intent's address,
 * so it would bring nothing back. A transfer of the balance takes its place.
 */
function corrected(each: Payload.Call, { wallet, asset, account, balance }: Stuck): Payload.Call {
  const { functionName, args } = decoded(each.data) ?? {};
  const isPlainSweep =
    functionName === 'sweep' &&
    !each.delegateCall &&
    sameHex(each.to, wallet.contracts.utils) &&
    args?.[0] === account;

  return isPlainSweep
    ? { ...each, ...transfer(asset.address, account, balance), behaviorOnError: 'revert' }
    : each;
}

/** How much of the token a call brings to the account. Null where it could do anything else. */
function repaidBy(each: Payload.Call, { wallet, asset, account, balance }: Stuck): bigint | null {
  const { to, data, value, delegateCall, onlyFallback } = each;
  if (data === '0x') return sameHex(to, account) && !delegateCall ? 0n : null;

  const { functionName, args } = decoded(data) ?? {};
  if (value !== 0n || onlyFallback || args?.[0] !== account) return null;

  if (functionName === 'transfer' && !delegateCall && sameHex(to, asset.address)) return args[1];
  if (functionName === 'sweep' && delegateCall && sameHex(to, wallet.contracts.utils)) {
    return args[1].includes(asset.address) ? balance : 0n;
  }
  return null;
}

/** The account's own transaction must be the signed calls, after the address's deployment at most. */
function onlyExecutes(transaction: Call, { wallet, asset }: Stuck, digest: Hex): boolean {
  const { guest, factory, mainModule } = wallet.contracts;

  const executes = ({ to, data }: Call): boolean => {
    const made = decoded(data);
    if (made?.functionName !== 'execute' || !sameHex(to, wallet.address)) return false;

    const calls = unpackCalls(made.args[0], wallet.address);
    return calls !== null && digestOf(wallet.address, asset.chainId, calls) === digest;
  };
  const deploys = ({ to, data }: Call): boolean => {
    const made = decoded(data);
    if (made?.functionName !== 'deploy' || !sameHex(to, factory)) return false;

    return made.args[0] === mainModule && isImageOf(wallet, made.args[1]);
  };
  if (transaction.to !== guest) return executes(transaction);

  const { calls = [] } = unpackCalls(transaction.data, guest) ?? {};
  return (
    calls.some(executes) &&
    calls.every((each) => !each.delegateCall && !each.value && (executes(each) || deploys(each)))
  );
}

function decoded(data: Hex): ReturnType<typeof decodeFunctionData<typeof ABI>> | null {
  try {
    return decodeFunctionData({ abi: ABI, data });
  } catch {
    return null;
  }
}

function hashOf(typedData: object): Hex | null {
  try {
    return hashTypedData(typedData as TypedDataDefinition);
  } catch {
    return null;
  }
}

function refused(why: string): { error: string } {
  return { error: `Trails' recovery is refused: ${why}.` };
}
