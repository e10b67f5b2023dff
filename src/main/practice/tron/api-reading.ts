import { spell } from './addresses.ts';
import type { Landed } from './ledger.ts';
import {
  accountJson,
  blockJson,
  infoJson,
  landedIn,
  landedJson,
  resourcesJson,
} from './replies.ts';
import { addressParam, type Endpoints, hexParam, numberParam, type Request } from './request.ts';
import { PARAMETERS } from './resources.ts';

/** Served under both /wallet and /walletsolidity. */
export const READING: Endpoints = {
  getnowblock: (request) => block(request, request.top, true),
  getblockbynum: (request) => block(request, numberParam(request, 'num'), true),
  getblock: (request) => block(request, blockAsked(request), `${request.params.detail}` === 'true'),

  gettransactionbyid(request) {
    const landed = find(request);
    return landed ? landedJson(landed, request.visible) : {};
  },

  gettransactioninfobyid(request) {
    const landed = find(request);
    return landed ? infoJson(landed, request.visible) : {};
  },

  gettransactioninfobyblocknum(request) {
    const { chain, top, visible } = request;
    const number = numberParam(request, 'num');
    if (number <= 0) return {};

    // A block that is yet to come looks like an empty one.
    return number > top ? [] : landedIn(chain.ledger, number).map((one) => infoJson(one, visible));
  },

  getaccount(request) {
    const { chain, top, visible } = request;
    const address = addressParam(request, 'address');
    if (!address) return {};

    const isContract = chain.ledger.codeAt(address) !== undefined;
    return accountJson(address, chain.ledger.account(address, top), isContract, visible);
  },
};

/** java-tron has no solid form of these. */
export const READING_HEAD: Endpoints = {
  getchainparameters: () => ({
    chainParameter: Object.entries(PARAMETERS).map(([key, value]) => ({ key, value })),
  }),

  getaccountresource(request) {
    const { ledger } = request.chain;
    const address = addressParam(request, 'address');
    const account = address && ledger.account(address);
    return account ? resourcesJson(account, ledger.blocks.timeOf(request.top)) : {};
  },

  getcontract(request) {
    const address = addressParam(request, 'value');
    const code = address && request.chain.ledger.codeAt(address);
    if (!address || !code) return {};

    return {
      bytecode: code.slice(2),
      consume_user_resource_percent: 100,
      abi: {},
      contract_address: spell(address, request.visible),
    };
  },
};

function block({ chain, top, visible }: Request, number: number, detail: boolean): object {
  return number < 0 || number > top ? {} : blockJson(chain.ledger, number, detail, visible);
}

function blockAsked({ chain, params, top }: Request): number {
  const asked = `${params.id_or_num ?? ''}`;
  if (asked === '') return top;
  if (/^\d{1,18}$/.test(asked)) return Number(asked);

  const number = Number(`0x${asked.slice(0, 16)}`);
  if (!/^[\da-f]{64}$/.test(asked) || number > top) throw new Error('id must be legal block hash.');
  return chain.ledger.blocks.idOf(number) === asked ? number : -1;
}

function find(request: Request): Landed | undefined {
  const landed = request.chain.ledger.find(hexParam(request, 'value'));
  return landed && landed.block <= request.top ? landed : undefined;
}
