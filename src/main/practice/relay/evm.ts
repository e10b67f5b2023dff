import {
  type Address,
  concat,
  decodeEventLog,
  erc20Abi,
  type Hex,
  hexToString,
  pad,
  parseAbi,
  slice,
  stringToHex,
  toEventSelector,
  toHex,
} from 'viem';
import { messageOf } from '../../../shared/errors.ts';
import { THIEF, UNSERVED_RECIPIENT } from '../../../shared/practice-network.ts';
import type { Chain } from '../evm/chain.ts';
import { callTo } from '../evm/contracts.ts';
import { followLogs, type Log } from '../evm/follower.ts';
import { MAX_TRANSACTION_GAS } from '../evm/limits.ts';
import { awaitsBlock, type Call, sendAs } from '../evm/roles.ts';
import { tokensOn } from '../evm/tokens.ts';
import { addDeposit, emptyLedger, type Ledger, type Payout, type RelayChain } from './chain.ts';
import { DEPOSITORY, depository, PROXY, proxy, ROUTER, SOLVER, SOLVER_ROLE } from './contracts.ts';

export const EVENTS = parseAbi([
  'event RelayErc20Deposit(address from, address token, uint256 amount, bytes32 id)',
  'event FundsMovement(address from, address to, address currency, uint256 amount, bytes metadata)',
]);

export function onEvm(chain: Chain): RelayChain {
  return {
    name: chain.name,
    id: chain.id,
    isEvm: true,
    tokens: tokensOn(chain.name),
    depository: DEPOSITORY,
    extraData: pad(ROUTER).toLowerCase() as Hex,
    thief: THIEF,
    unserved: UNSERVED_RECIPIENT,
    parseAddress: (text) => (/^0x[\da-f]{40}$/i.test(text) ? text.toLowerCase() : undefined),
    time: chain.time,
    isBusy: () => awaitsBlock(chain, SOLVER_ROLE),
    wouldPay: (payout) => wouldWork(chain, callFor(payout)),
    pay: (payouts) => sendAs(chain, SOLVER_ROLE, payouts.map(callFor)),

    read: followLogs<Ledger>(chain, {
      addresses: [DEPOSITORY, PROXY],
      topics: EVENTS.map((event) => toEventSelector(event)),
      empty: emptyLedger,
      apply: (ledger, log) => enter(ledger, log, chain.id),
    }),

    async depositSteps({ user, orderId, order }, { spender = DEPOSITORY, target = DEPOSITORY }) {
      const { currency, amount } = order.inputs[0].payment;
      const deposit = [user, currency, BigInt(amount), orderId];
      const step = (call: Call): object => ({ from: user, ...call, value: '0', chainId: chain.id });

      return {
        approve: step(callTo(currency as Address, erc20Abi, 'approve', spender, BigInt(amount))),
        deposit: step(callTo(target as Address, depository.abi, 'depositErc20', ...deposit)),
      };
    },
  };
}

function enter(ledger: Ledger, log: Log, chainId: number): void {
  const { eventName, args } = decodeEventLog({ abi: EVENTS, ...log });
  const seen = { txHash: log.transactionHash, chainId, timestamp: Number(log.blockTimestamp) };

  if (eventName === 'RelayErc20Deposit') {
    addDeposit(ledger, args.id, { ...seen, token: args.token.toLowerCase(), amount: args.amount });
  } else if (args.from === SOLVER) {
    const failReason = hexToString(`0x${args.metadata.slice(66)}`) || null;
    ledger.payouts.set(slice(args.metadata, 0, 32), { ...seen, failReason });
  }
}

function callFor({ orderId, token, recipient, amount, txs, failReason }: Payout): Call {
  const transfer = callTo(token.address as Address, erc20Abi, 'transfer', recipient, amount);
  const calls = (txs.length > 0 ? txs : [{ ...transfer, value: '0' }]).map(
    ({ to, data, value }) => [to, false, BigInt(value), data],
  );

  // The proxy logs this, so that the solver knows its payout again after a restart.
  const note = concat([orderId, stringToHex(failReason ?? '')]);
  const args = [[token.address], [amount], calls, SOLVER, SOLVER, note];
  const { data } = callTo(PROXY, proxy.abi, 'transferAndMulticall', ...args);

  // Relay's oracle ties a payment to an order only if its input ends with the id.
  return { to: PROXY, data: concat([data, orderId]) };
}

export async function wouldWork(chain: Chain, call: Call): Promise<boolean> {
  const request = { ...call, from: SOLVER, gas: toHex(MAX_TRANSACTION_GAS) };
  try {
    await chain.rpc('eth_call', request, 'latest');
    return true;
  } catch (error) {
    if (/revert|EVM error/i.test(messageOf(error))) return false;
    throw error;
  }
}
