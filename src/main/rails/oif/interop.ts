import type { Address, Hex } from 'viem';
import { z } from 'zod';
import {
  decodeInterop,
  encodeInterop,
  evmAccountIn,
  interopOnEvm,
} from '../../../shared/interop-address.ts';
import { hex } from '../kit/wire.ts';

export function toInterop(chainId: number, address: Address): Hex {
  return encodeInterop(interopOnEvm(chainId, address));
}

/** An ERC-7930 address on an EVM chain. */
export const interop = hex.transform((text, context) => {
  const decoded = decodeInterop(text);
  const account = 'value' in decoded ? evmAccountIn(decoded.value) : null;
  if (account?.chainId) return { chainId: Number(account.chainId), address: account.address };

  context.addIssue({ code: 'custom', message: 'expected an address on an EVM chain' });
  return z.NEVER;
});
