import {
  Address,
  beginCell,
  Cell,
  external,
  internal,
  type MessageRelaxed,
  SendMode,
  type StateInit,
  storeMessage,
  storeMessageRelaxed,
  toNano,
} from '@ton/core';
import { WalletContractV4, WalletContractV5R1 } from '@ton/ton';
import type { TonWalletKind } from '../../../shared/families/ton.ts';
import type { TonMessage } from '../../journal/model/records.ts';
import type { AccountState } from './snapshot.ts';

type Order = {
  messages: MessageRelaxed[];
  seqno: number;
  /** The wallet's stored data, in the state whose history was checked. */
  data: Buffer | null;
  validUntil: number;
  sign(cell: Cell): Promise<Buffer>;
};

export type Wallet = {
  address: Address;
  init: StateInit;
  /** The signed body of an external message. */
  order(order: Order): Promise<Cell>;
};

export const MESSAGES_PER_SIGNATURE: Record<TonWalletKind, number> = {
  v4: 4,
  v5r1: 255,
  'highload-v3': 254,
};

/**
 * A message that cannot be funded is skipped. Without IGNORE_ERRORS, a v4 wallet would keep its seqno,
 * and run the same signature again for as long as it had gas.
 */
const SEND_MODE = SendMode.PAY_GAS_SEPARATELY | SendMode.IGNORE_ERRORS;

/** Part of a highload wallet's address. These are what TAC's SDK, and most tools, deploy it with. */
const HIGHLOAD = { subwalletId: 0x10ad, timeout: 3_600 };

/** Pays for the transaction in which a highload wallet sends its batch. It stays in the wallet. */
const HIGHLOAD_GAS = toNano('0.1');

export async function openWallet(
  kind: TonWalletKind,
  publicKey: Buffer,
  networkGlobalId: number,
): Promise<Wallet> {
  if (kind === 'highload-v3') return openHighload(publicKey);

  const contract =
    kind === 'v4'
      ? WalletContractV4.create({ workchain: 0, publicKey })
      : WalletContractV5R1.create({ workchain: 0, publicKey, walletId: { networkGlobalId } });

  return {
    address: contract.address,
    init: contract.init,
    order({ messages, seqno, validUntil: timeout, sign: signer }) {
      const transfer = { messages, seqno, timeout, signer, sendMode: SEND_MODE };
      return contract instanceof WalletContractV4
        ? contract.createTransfer(transfer)
        : contract.createTransfer(transfer);
    },
  };
}

async function openHighload(publicKey: Buffer): Promise<Wallet> {
  const { HighloadQueryId, HighloadWalletV3 } = await import('@tonappchain/sdk');
  const contract = HighloadWalletV3.create({ publicKey, ...HIGHLOAD });

  return {
    address: contract.address,
    init: { ...contract.init },
    async order({ messages, data, validUntil, sign }) {
      // This wallet has no seqno, but accepts a query id only once. The id is derived from its
      // data, which changes with each order, so if two homes sign on one state, only one pays.
      const cell = data ? Cell.fromBoc(data)[0] : undefined;
      const hash = (cell ?? Cell.EMPTY).hash();
      const queryId = HighloadQueryId.fromShiftAndBitNumber(
        BigInt(hash.readUInt32BE(0) % 8_191),
        BigInt(hash.readUInt32BE(4) % 1_023),
      );
      const batch = contract.getExternalMessage(messages, SEND_MODE, HIGHLOAD_GAS, queryId);

      const signed = beginCell()
        .storeUint(HIGHLOAD.subwalletId, 32)
        .storeRef(beginCell().store(storeMessageRelaxed(batch)))
        .storeUint(SEND_MODE, 8)
        .storeUint(queryId.getQueryId(), 23)
        // An order lives for the wallet's timeout from this time, so backdating it shortens its
        // life.
        .storeUint(validUntil - HIGHLOAD.timeout, 64)
        .storeUint(HIGHLOAD.timeout, 22)
        .endCell();
      return beginCell()
        .storeBuffer(await sign(signed))
        .storeRef(signed)
        .endCell();
    },
  };
}

/** From the state itself, so that it agrees with that state's last transaction. */
export function seqnoIn(kind: TonWalletKind, { data }: AccountState): number | null {
  if (kind === 'highload-v3') return null;

  const slice = data && Cell.fromBoc(data)[0]?.beginParse();
  return slice ? slice.skip(kind === 'v5r1' ? 1 : 0).loadUint(32) : 0;
}

export function toInternal({ to, value, bounce, body }: TonMessage): MessageRelaxed {
  return internal({ to: Address.parse(to), value, bounce, body: Cell.fromBase64(body) });
}

export function toExternal({ address, init }: Wallet, body: Cell, deployed: boolean): Buffer {
  const message = external({ to: address, init: deployed ? undefined : init, body });
  return beginCell().store(storeMessage(message)).endCell().toBoc();
}
