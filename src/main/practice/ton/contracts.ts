// The first state of each contract on TON, from which its address follows.
import { Address, beginCell, Cell, contractAddress, type StateInit } from '@ton/core';
import { PROTOCOL_FEES, USDT_INFO } from './bridge.ts';
import { byNameHash, hashOfName, writeMetadata } from './metadata.ts';

export const CODE_NAMES = [
  'CrossChainLayer',
  'Executor',
  'JettonMinter',
  'JettonProxy',
  'JettonWallet',
  'NFTCollection',
  'NFTItem',
  'NFTProxy',
  'Settings',
] as const;

/** Each contract's code, as a bag of cells in hex. */
export type TonCode = Record<(typeof CODE_NAMES)[number], string>;

type Contract = { address: Address; init: StateInit };

export type Layout = {
  /** These three have no wallets: the network itself sends their messages. */
  issuer: Address;
  multisig: Address;
  executor: Address;

  layer: Contract;
  jettonProxy: Contract;
  nftProxy: Contract;
  settings: Contract;
  usdt: Contract;
  pass: Contract;

  /**
   * The contract on TON that represents a token of TAC's. The address is used as text, in checksum
   * case.
   */
  minterOf(token: string): Contract;
  collectionOf(token: string): Contract;
  /** The contract that lets a payload be carried out once. */
  executorOf(payload: Cell): Contract;
};

const ROOTS_KEPT = 10;
const TIME_BITS = 48;

export function layOut(hex: TonCode): Layout {
  const code = Object.fromEntries(
    CODE_NAMES.map((name) => [name, Cell.fromHex(hex[name])]),
  ) as Record<keyof TonCode, Cell>;

  const issuer = addressOfRole('issuer');
  const multisig = addressOfRole('sequencer multisig');

  const layer = contract(code.CrossChainLayer, layerData(issuer, multisig, code.Executor));
  const proxyData = beginCell().storeAddress(layer.address).storeAddress(issuer).storeAddress(null);
  const jettonProxy = contract(code.JettonProxy, proxyData.endCell());
  const nftProxy = contract(code.NFTProxy, proxyData.endCell());

  const settings = byNameHash({
    CrossChainLayerAddress: beginCell().storeAddress(layer.address).endCell(),
    JettonProxyAddress: beginCell().storeAddress(jettonProxy.address).endCell(),
    NFTProxyAddress: beginCell().storeAddress(nftProxy.address).endCell(),
    JettonWalletCode: code.JettonWallet,
    JettonMinterCode: code.JettonMinter,
    NFTItemCode: code.NFTItem,
    NFTCollectionCode: code.NFTCollection,
  });
  const settingsData = beginCell().storeUint(0, 8).storeAddress(issuer).storeAddress(null);

  const minter = (admin: Address, content: Cell, token: string): Contract =>
    contract(code.JettonMinter, minterData(admin, content, code.JettonWallet, token));

  return {
    issuer,
    multisig,
    executor: addressOfRole('executor'),
    layer,
    jettonProxy,
    nftProxy,
    settings: contract(code.Settings, settingsData.storeDict(settings).endCell()),
    usdt: minter(issuer, writeMetadata(USDT_INFO), ''),
    pass: contract(
      withOwnHash(code.NFTCollection),
      collectionData(issuer, withOwnHash(code.NFTItem), ''),
    ),

    minterOf: (token) => minter(layer.address, Cell.EMPTY, token),
    collectionOf: (token) =>
      contract(code.NFTCollection, collectionData(layer.address, code.NFTItem, token)),
    executorOf(payload) {
      const unspent = beginCell().storeAddress(layer.address).storeAddress(null).storeBit(false);
      return contract(code.Executor, unspent.storeRef(payload).endCell());
    },
  };
}

function contract(code: Cell, data: Cell): Contract {
  return { address: contractAddress(0, { code, data }), init: { code, data } };
}

function addressOfRole(role: string): Address {
  const hash = hashOfName(`Waybill practice account: ${role}`);
  return Address.parseRaw(`0:${hash.toString(16).padStart(64, '0')}`);
}

/**
 * TAC's SDK takes any NFT with TAC's code for one that was issued on TAC. TVM jumps from an empty
 * cell to its reference, so this is the same program under another hash.
 */
function withOwnHash(code: Cell): Cell {
  return beginCell().storeRef(code).endCell();
}

function layerData(admin: Address, multisig: Address, executorCode: Cell): Cell {
  const fees = beginCell()
    .storeCoins(PROTOCOL_FEES.toTac)
    .storeCoins(PROTOCOL_FEES.toTon)
    .storeCoins(0);
  // The delay between epochs and four times, all zero, and no roots yet.
  const epoch = beginCell()
    .storeUint(0, 5 * TIME_BITS)
    .storeUint(ROOTS_KEPT, 4)
    .storeDict(null);

  return beginCell()
    .storeAddress(admin)
    .storeAddress(null)
    .storeAddress(multisig)
    .storeRef(fees)
    .storeRef(executorCode)
    .storeRef(epoch)
    .endCell();
}

function minterData(admin: Address, content: Cell, walletCode: Cell, token: string): Cell {
  return beginCell()
    .storeCoins(0)
    .storeAddress(admin)
    .storeAddress(null)
    .storeRef(content)
    .storeRef(walletCode)
    .storeStringTail(token)
    .endCell();
}

function collectionData(admin: Address, itemCode: Cell, token: string): Cell {
  return beginCell()
    .storeAddress(admin)
    .storeAddress(null)
    .storeRef(beginCell().storeRef(Cell.EMPTY).storeRef(Cell.EMPTY))
    .storeRef(itemCode)
    .storeStringTail(token)
    .endCell();
}
