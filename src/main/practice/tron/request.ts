import type { Address } from 'viem';
import { fromBase58, fromPrefixed } from './addresses.ts';
import type { TronChain } from './chain.ts';

/** One call of the HTTP API. */
export type Request = {
  chain: TronChain;
  params: Record<string, unknown>;
  /** Addresses are in base58 both ways, and messages in plain text. */
  visible: boolean;
  /** The last block that it may see: the head, or under /walletsolidity the last solid one. */
  top: number;
};

export type Endpoints = Record<string, (request: Request) => unknown>;

/** java-tron reports what its servlet threw as `{"Error":…}`, with HTTP 200. */
export function thrown(exception: string, message: string): Error {
  return new Error(`class ${exception} : ${message}`);
}

function unparsed(message: string): Error {
  return thrown('org.tron.core.services.http.JsonFormat$ParseException', message);
}

/** In lower case, with no `0x`. Empty where it was left out. */
export function hexParam({ params }: Request, name: string): string {
  const value = params[name] ?? '';
  if (typeof value !== 'string' || !/^(0x)?([\da-f]{2})*$/i.test(value))
    throw unparsed(`${name}: INVALID hex String`);

  return value.replace(/^0x/, '').toLowerCase();
}

export function numberParam({ params }: Request, name: string): number {
  const value = Number(params[name] ?? 0);
  if (!Number.isSafeInteger(value)) throw unparsed(`${name}: Couldn't parse integer`);
  return value;
}

/** Undefined where it was left out, or is hex of something else. */
export function addressParam(request: Request, name: string): Address | undefined {
  const value = request.params[name];
  if (!request.visible || value === undefined) return fromPrefixed(hexParam(request, name));

  const address = fromBase58(`${value}`);
  if (!address) throw unparsed(`invalid address for field: ${name}`);
  return address;
}
