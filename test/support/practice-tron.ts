// The practice network's Tron, as a test sees it: through tronweb, and steering methods.
import { randomInt, randomUUID } from 'node:crypto';
import { TronWeb, type Types } from 'tronweb';
import { toBase58, tronRole } from '../../src/main/practice/tron/addresses.ts';
import { practiceTronKey } from '../../src/main/signers/practice.ts';
import type { Practice } from './practice.ts';

type Permission = { threshold: number; keys: { address: string; weight: number }[] };

/** `args` are tronweb's, such as `{ type: 'address', value: 'T…' }`. */
type Call = { to: string; method: string; args: { type: string; value: unknown }[] };

/** In sun and milliseconds. What is left out is as a wallet would choose it. */
type Terms = { feeLimit?: number; expiration?: number; owner?: string; permissionId?: number };

export type SignedOnTron = Types.SignedTransaction<Types.TriggerSmartContract>;

/** What is steered needs no block, leaves no history, and is as solid as what it replaces. */
export type PracticeTron = {
  url: string;
  web: TronWeb;
  usdt: string;
  /** Posts to a path such as `walletsolidity/getaccount`, and gives the reply as it came. */
  ask<Reply = Record<string, unknown>>(path: string, params?: object): Promise<Reply>;
  /** With no account. */
  newAddress(): string;
  addressOf(role: string): string;
  /** Adds to what the role has. With no TRX, its account is not activated. */
  stock(role: string, wholeUsdt: number | bigint, wholeTrx: number): Promise<void>;
  mint(holder: string, amount: bigint): Promise<void>;
  /** Of USDT, at the head. */
  balance(holder: string): Promise<bigint>;
  /** In sun, at the head. */
  trx(holder: string): Promise<bigint>;
  /** Puts an address on USDT's blacklist. */
  block(holder: string): Promise<void>;
  unblock(holder: string): Promise<void>;
  /** Transactions are accepted and wait in the queue. Blocks go on, so they can expire there. */
  hold(isHeld: boolean): Promise<void>;
  /** The ids that wait. */
  queue(): Promise<string[]>;
  dropQueue(): Promise<void>;
  /** All so far becomes solid, and the clock does not move. */
  finalize(): Promise<void>;
  /** While on, the node calls any id that it has seen a duplicate, even one that it refused. */
  cacheIds(isOn: boolean): Promise<void>;
  /** An address gives that key sole control. Left out, `active` is the same as `owner`. */
  setOwnerPermission(
    holder: string,
    owner: string | Permission,
    active?: Permission,
  ): Promise<void>;
  /** Sets the energy that the account gets each day. */
  stakeEnergy(holder: string, energy: number): Promise<void>;
  transfer(to: string, amount: bigint): Call;
  signAs(role: string, call: Call, terms?: Terms): Promise<SignedOnTron>;
  /** Gives the id once the node has accepted it, even if it then fails. Throws if it is refused. */
  sendAs(role: string, call: Call, terms?: Terms): Promise<string>;
  /** Pays USDT as another wallet would. */
  payAs(role: string, to: string, amount: bigint, terms?: Terms): Promise<string>;
};

const WHOLE = 1_000_000;

export function connectTron({ config }: Pick<Practice, 'config'>): PracticeTron {
  const chain = config.chains.tron;
  if (chain?.kind !== 'tron') throw new Error("Start the network with 'tron' in `only`.");

  const url = chain.rpc[0]!;
  const web = new TronWeb({ fullHost: url });
  const usdt = chain.tokens.USDT!.address;
  const addressOf = (role: string): string => toBase58(tronRole(role));

  const ask: PracticeTron['ask'] = async (path, params = {}) =>
    (await fetch(`${url}/${path}`, { method: 'POST', body: JSON.stringify(params) })).json();

  async function steer(name: string, params?: object): Promise<void> {
    const { Error: fault } = await ask(`practice/${name}`, params);
    if (fault) throw new Error(`${name}: ${fault}`);
  }

  const mint: PracticeTron['mint'] = (address, amount) =>
    steer('mint', { address, amount: `${amount}` });

  const transfer: PracticeTron['transfer'] = (to, amount) => ({
    to: usdt,
    method: 'transfer(address,uint256)',
    args: [
      { type: 'address', value: to },
      { type: 'uint256', value: `${amount}` },
    ],
  });

  const signAs: PracticeTron['signAs'] = async (role, { to, method, args }, terms = {}) => {
    const { owner = addressOf(role), feeLimit = 100 * WHOLE, permissionId, expiration } = terms;
    const header = await web.trx.getCurrentRefBlockParams();
    const blockHeader = {
      ...header,
      expiration: expiration ?? header.expiration,
      // Without it, two equal payments in one block would be one transaction.
      timestamp: header.timestamp - randomInt(2 ** 30),
    };

    const options = { txLocal: true, feeLimit, permissionId, blockHeader };
    const { transaction } = await web.transactionBuilder.triggerSmartContract(
      to,
      method,
      options,
      args,
      owner,
    );
    return web.utils.crypto.signTransaction(practiceTronKey(role).slice(2), transaction);
  };

  const sendAs: PracticeTron['sendAs'] = async (role, call, terms) => {
    const signed = await signAs(role, call, terms);
    const { result, code, message } = await web.trx.sendRawTransaction(signed);
    if (!result) throw new Error(`${code}: ${web.toUtf8(message)}`);
    return signed.txID;
  };

  return {
    url,
    web,
    usdt,
    ask,
    addressOf,
    mint,
    transfer,
    signAs,
    sendAs,
    newAddress: () => addressOf(randomUUID()),
    payAs: (role, to, amount, terms) => sendAs(role, transfer(to, amount), terms),
    trx: async (holder) => BigInt(await web.trx.getUnconfirmedBalance(holder)),
    block: (address) => steer('blacklist', { address, on: true }),
    unblock: (address) => steer('blacklist', { address, on: false }),
    hold: (on) => steer('hold', { on }),
    queue: async () => (await ask<{ ids: string[] }>('practice/queue')).ids,
    dropQueue: () => steer('dropqueue'),
    finalize: () => steer('finalize'),
    cacheIds: (on) => steer('cacheids', { on }),
    stakeEnergy: (address, energy) => steer('stakeenergy', { address, energy }),

    async balance(holder) {
      const { constant_result } = await web.transactionBuilder.triggerConstantContract(
        usdt,
        'balanceOf(address)',
        {},
        [{ type: 'address', value: holder }],
        holder,
      );
      return BigInt(`0x${constant_result[0]}`);
    },

    async stock(role, wholeUsdt, wholeTrx) {
      const address = addressOf(role);
      if (wholeUsdt > 0) await mint(address, BigInt(wholeUsdt) * BigInt(WHOLE));
      if (wholeTrx > 0) await steer('addtrx', { address, sun: Math.round(wholeTrx * WHOLE) });
    },

    setOwnerPermission(address, given, active) {
      const owner =
        typeof given === 'string' ? { threshold: 1, keys: [{ address: given, weight: 1 }] } : given;
      return steer('setpermissions', { address, owner, active: active ?? owner });
    },
  };
}
