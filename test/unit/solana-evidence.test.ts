import * as kit from '@solana/kit';
import { expect, test } from 'vitest';
import { solanaEvidence } from '../../src/main/chains/solana/evidence.ts';
import { associatedAccount, TOKEN_PROGRAM, u64 } from '../../src/main/chains/solana/programs.ts';

// Solana's own library writes the bytes, since the practice chain takes no version 1.
test.each(['legacy', 0, 1] as const)(
  'a transfer with two signers is read from a transaction of version %s',
  async (version) => {
    const [payer, owner, payee, mint] = await Promise.all([
      kit.generateKeyPairSigner(),
      kit.generateKeyPairSigner(),
      kit.generateKeyPairSigner(),
      kit.generateKeyPairSigner(),
    ]);
    const held = ({ address }: { address: string }) => ({
      address: kit.address(
        associatedAccount(address, { address: mint.address, program: TOKEN_PROGRAM }),
      ),
      role: kit.AccountRole.WRITABLE,
    });
    const message = {
      version,
      ...(version === 1 && { config: { computeUnitLimit: 9_000, priorityFeeLamports: 5n } }),
      feePayer: payer,
      lifetimeConstraint: { blockhash: kit.blockhash(mint.address), lastValidBlockHeight: 1n },
      instructions: [
        {
          programAddress: kit.address(TOKEN_PROGRAM),
          accounts: [
            held(owner),
            held(payee),
            { address: owner.address, role: kit.AccountRole.READONLY_SIGNER, signer: owner },
          ],
          data: Uint8Array.of(3, ...u64(42n)),
        },
      ],
    };
    const signed = await kit.signTransactionMessageWithSigners(message as never);

    const { payments, proved } = await solanaEvidence.check(
      kit.getSignatureFromTransaction(signed),
      { family: 'solana', transaction: kit.getBase64EncodedWireTransaction(signed) },
      { chainId: 101, holders: [owner.address, payee.address], tokens: [mint.address] },
    );
    expect(payments).toEqual([
      { token: mint.address, from: owner.address, to: payee.address, amount: 42n },
    ]);
    expect(proved.join()).toContain(`signed by ${payer.address} and ${owner.address}`);
  },
);
