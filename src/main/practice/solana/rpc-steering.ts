// Methods that no real node has, with which tests steer the chain.
import { z } from 'zod';
import type { SolanaChain } from './chain.ts';
import { addressParam, countParam, type Method, method } from './rpc-method.ts';

const dataParam = z.base64().transform((text) => Buffer.from(text, 'base64'));

const instructionParam = z.object({
  programAddress: addressParam,
  accounts: z.array(z.object({ address: addressParam, role: countParam.max(3) })),
  data: dataParam,
});

const accountParam = z.object({
  owner: addressParam,
  lamports: countParam.transform(BigInt),
  data: dataParam,
  executable: z.boolean(),
});

export function steeringMethods(chain: SolanaChain): Record<string, Method> {
  return {
    practice_apply: method([z.array(instructionParam)], chain.apply),
    practice_setAccount: method([addressParam, accountParam], (address, account) =>
      chain.setAccounts(new Map([[address, account.lamports > 0n ? account : null]])),
    ),
    practice_hold: method([z.boolean()], chain.hold),
    practice_dropQueue: method([], chain.dropQueue),
    practice_finalize: method([], chain.finalize),
  };
}
