import * as kit from '@solana/kit';
import * as fc from 'fast-check';
import { bytesToHex } from 'viem';
import { expect, test } from 'vitest';
import { decodeWire } from '../../../src/main/chains/solana/decode.ts';
import { solanaEvidence } from '../../../src/main/chains/solana/evidence.ts';
import { bytesOf, damaged } from './damage.ts';
import { fuzz, unlessRefused } from './run.ts';
import { AMOUNT, SOLANA, signedOnSolana } from './samples.ts';

const reaches = ['read', 'refused'];
const [transactions, messages] = [
  kit.getTransactionDecoder(),
  kit.getCompiledTransactionMessageDecoder(),
];

function writtenByKit(version: 'legacy' | 0 | 1): Buffer {
  const message = kit.decompileTransactionMessage(messages.decode(SOLANA.message) as never);
  const transaction = kit.compileTransaction({ ...message, version } as never);
  return Buffer.from(kit.getTransactionEncoder().encode(transaction));
}

function check(id: string, wire: Buffer) {
  const parties = { chainId: 101, holders: [SOLANA.owner, SOLANA.payee], tokens: [SOLANA.token] };
  const proof = { family: 'solana', transaction: wire.toString('base64') } as const;
  return unlessRefused(() => solanaEvidence.check(id, proof, parties));
}

test.each(['legacy', 0, 1] as const)(
  'a damaged transaction of version %s is refused by name, or is read as kit reads it',
  async (version) => {
    const wires = fc.oneof(
      { weight: 5, arbitrary: damaged(writtenByKit(version)) },
      bytesOf(0, 300),
    );

    await fuzz(wires, { runs: 80, reaches, examples: [Buffer.alloc(0)] }, async (wire) => {
      const ours = await unlessRefused(() => decodeWire(wire));
      if (!ours) return 'refused';

      const { messageBytes } = transactions.decode(wire);
      const theirs: any = messages.decode(messageBytes);
      const instructions =
        theirs.instructions ??
        theirs.instructionPayloads.map((payload: any, index: number) => ({
          programAddressIndex: theirs.instructionHeaders[index].programAccountIndex,
          accountIndices: payload.instructionAccountIndices,
          data: payload.instructionData,
        }));
      const addressAt = (index: number): string => theirs.staticAccounts[index] ?? '';

      expect(ours.message.equals(Buffer.from(messageBytes))).toBe(true);
      expect(ours.instructions).toEqual(
        instructions.map(({ programAddressIndex, accountIndices = [], data = [] }: any) => ({
          program: addressAt(programAddressIndex),
          accounts: accountIndices.map((index: number) => ({ address: addressAt(index) })),
          data: bytesToHex(Uint8Array.from(data)),
        })),
      );
      return 'read';
    });
  },
);

test('damaged bytes never pass under the same signature', async () => {
  const wires = fc.oneof({ weight: 4, arbitrary: damaged(SOLANA.wire) }, fc.constant(SOLANA.wire));

  await fuzz(wires, { runs: 20, reaches }, async (wire) => {
    const shown = await check(SOLANA.id, wire);
    if (!shown) return 'refused';

    expect(wire).toEqual(SOLANA.wire);
    expect(shown.payments).toMatchObject([{ to: SOLANA.payee, amount: AMOUNT }]);
    return 'read';
  });
});

test('whatever a forger signs is read, or is refused by name', async () => {
  await fuzz(damaged(SOLANA.message), { runs: 20, reaches }, async (message) => {
    const { id, wire } = signedOnSolana(message);
    return (await check(id, wire)) ? 'read' : 'refused';
  });
});
