// Tron has the EVM chains' depository. The solver pays by USDT's own `transfer`.
import {
  type Address,
  concat,
  decodeEventLog,
  erc20Abi,
  type Hex,
  hexToString,
  stringToHex,
} from 'viem';
import { must } from '../../../shared/collections.ts';
import { PRACTICE_TRON, THIEF } from '../../../shared/practice-network.ts';
import { callTo } from '../evm/contracts.ts';
import {
  fromBase58,
  spell,
  toBase58,
  tronContract,
  tronRole,
  UNSERVED_ON_TRON,
  USDT,
} from '../tron/addresses.ts';
import type { Landed } from '../tron/ledger.ts';
import type { Call } from '../tron/roles.ts';
import type { Tron } from '../tron/service.ts';
import { addDeposit, emptyLedger, type Ledger, type Payout, type RelayChain } from './chain.ts';
import { depository, SOLVER_ROLE } from './contracts.ts';
import { EVENTS } from './evm.ts';

const LABEL = 'relay depository';
const INVENTORY = { usdt: 10_000_000_000, trx: 100_000_000 };

/** Where the arguments of `transfer` end in its calldata, as hex. */
const TRANSFER_DIGITS = 2 + 8 + 2 * 64;

const loadRoles = (): Promise<typeof import('../tron/roles.ts')> => import('../tron/roles.ts');
const abiAddress = (text: string): Address => must(fromBase58(text));

export function onTron(tron: Tron, now: () => number): RelayChain {
  const ledger = emptyLedger();
  const ownDepository = toBase58(tronContract(LABEL));
  let entered = 0;

  tron.standIn(async (chain) => {
    const { deploy, stock } = await loadRoles();
    await deploy(chain, LABEL, 'PracticeRelayDepository');
    await stock(chain, SOLVER_ROLE, INVENTORY.usdt, INVENTORY.trx);
  });

  return {
    name: 'tron',
    id: PRACTICE_TRON.id,
    isEvm: false,
    tokens: [{ symbol: 'USDT', address: toBase58(USDT), ...PRACTICE_TRON.tokens.USDT }],
    depository: ownDepository,
    extraData: '0x',
    thief: toBase58(THIEF),
    unserved: UNSERVED_ON_TRON,
    parseAddress: (text) => fromBase58(text) && text,
    time: async () => now(),

    async depositSteps({ user, orderId, order }, named) {
      const { spender = ownDepository, target = ownDepository } = named;
      const [owner, amount] = [abiAddress(user), BigInt(order.inputs[0].payment.amount)];
      const deposit = [owner, USDT, amount, orderId];

      const step = ({ to, data }: Call, rest = {}): object => ({
        parameter: {
          owner_address: spell(owner, false),
          contract_address: spell(to, false),
          ...rest,
          data: data.slice(2),
        },
        type: 'TriggerSmartContract',
      });
      // In the recorded quote, only the approval has a `call_value`.
      return {
        approve: step(call(USDT, erc20Abi, 'approve', abiAddress(spender), amount), {
          call_value: 0,
        }),
        deposit: step(call(abiAddress(target), depository.abi, 'depositErc20', ...deposit)),
      };
    },

    isBusy: async () =>
      tron.isInUse() &&
      tron.use(async (chain) => (await loadRoles()).awaitsBlock(chain, SOLVER_ROLE)),

    async read() {
      if (!tron.isInUse()) return ledger;

      await tron.use(({ ledger: { landed } }) => {
        for (const each of landed.slice(entered)) enter(ledger, each);
        entered = landed.length;
      });
      return ledger;
    },

    async wouldPay(payout) {
      const { wouldWork } = await loadRoles();
      return tron.use((chain) => wouldWork(chain, SOLVER_ROLE, callFor(payout)));
    },

    async pay(payouts) {
      const { sendAs } = await loadRoles();
      for (const payout of payouts)
        await tron.use((chain) => sendAs(chain, SOLVER_ROLE, callFor(payout)));
    },
  };
}

function call(...args: Parameters<typeof callTo>): Call {
  return { to: args[0], data: callTo(...args).data };
}

/**
 * Relay's oracle ties a payment to an order only if its calldata ends with the id. A refund's reason
 * comes before that, so that the solver knows it again after a restart.
 */
function callFor({ orderId, recipient, amount, failReason }: Payout): Call {
  const { data } = callTo(USDT, erc20Abi, 'transfer', abiAddress(recipient), amount);
  return { to: USDT, data: concat([data, stringToHex(failReason ?? ''), orderId]) };
}

function enter(ledger: Ledger, { transaction, receipt, timeMs }: Landed): void {
  const { id: txHash, contract } = transaction;
  if (receipt.result !== 'SUCCESS' || contract.type !== 'TriggerSmartContract') return;

  const seen = { txHash, chainId: PRACTICE_TRON.id, timestamp: Math.floor(timeMs / 1_000) };

  if (contract.owner === tronRole(SOLVER_ROLE)) {
    const failReason = hexToString(`0x${contract.data.slice(TRANSFER_DIGITS, -64)}`) || null;
    ledger.payouts.set(`0x${contract.data.slice(-64)}`, { ...seen, failReason });
  }

  for (const { address, topics, data } of receipt.logs) {
    if (address !== tronContract(LABEL)) continue;

    const { args } = decodeEventLog({
      abi: EVENTS,
      eventName: 'RelayErc20Deposit',
      topics: topics as [Hex, ...Hex[]],
      data,
    });
    addDeposit(ledger, args.id, { ...seen, token: toBase58(args.token), amount: args.amount });
  }
}
