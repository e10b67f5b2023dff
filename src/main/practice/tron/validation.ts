// What java-tron checks before it runs a transaction, in its order and its words.
import { type Address, recoverAddress } from 'viem';
import { lowerCase, toBase58 } from './addresses.ts';
import type { Account, Ledger, Permission } from './ledger.ts';
import { DAY_MS, RESULT_BYTES } from './resources.ts';
import { Refusal, type Transaction } from './wire.ts';

export type Signed = { transaction: Transaction; signers: Address[] };

const MAX_SIGNATURES = 5;
const MAX_BYTES = 500 * 1_024;
const SIGNATURE_DIGITS = 130;

const PERMISSION_IDS: Record<number, 'owner' | 'active'> = { 0: 'owner', 2: 'active' };

const badSignature = (reason: string): Refusal =>
  new Refusal('SIGERROR', `Validate signature error: ${reason}`);
const expired = (): Refusal => new Refusal('TRANSACTION_EXPIRATION_ERROR', 'Transaction expired');

export function duplicate(message = 'Dup transaction.'): Refusal {
  return new Refusal('DUP_TRANSACTION_ERROR', message);
}

export async function recoverSigners(transaction: Transaction): Promise<Signed> {
  const { id, signatures } = transaction;
  if (signatures.length === 0) throw badSignature('miss sig or contract');
  if (signatures.length > MAX_SIGNATURES) throw badSignature('too many signatures');

  const signers = signatures.map(async (signature) => {
    if (signature.length < SIGNATURE_DIGITS)
      throw badSignature(`Signature size is ${signature.length / 2}`);

    const signed = `0x${signature.slice(0, SIGNATURE_DIGITS)}` as const;
    return recoverAddress({ hash: `0x${id}`, signature: signed }).then(lowerCase, () => {
      throw badSignature('Could not recover public key from signature');
    });
  });
  return { transaction, signers: await Promise.all(signers) };
}

export function permissionsOf(
  address: Address,
  account: Account | undefined,
): NonNullable<Account['permissions']> {
  const own: Permission = { threshold: 1, keys: [{ address, weight: 1 }] };
  return account?.permissions ?? { owner: own, active: own };
}

/** Throws unless the transaction may enter the next block, which has the time `blockMs`. */
export function validate(ledger: Ledger, signed: Signed, blockMs: number): void {
  const { id, expiration, refBytes, refHash, size } = signed.transaction;
  const { blocks } = ledger;
  const headMs = blocks.timeOf(blocks.head());

  if (expiration < blockMs) throw expired();
  checkPermission(ledger, signed);

  if (!blocks.isReference(refBytes, refHash))
    throw new Refusal('TAPOS_ERROR', 'Tapos check error.');
  if (size + 2 * RESULT_BYTES > MAX_BYTES)
    throw new Refusal('TOO_BIG_TRANSACTION_ERROR', `Too big transaction with result, TxId ${id}`);
  if (expiration > headMs + DAY_MS) throw expired();
  if (ledger.find(id)) throw duplicate();
}

function checkPermission(ledger: Ledger, { transaction, signers }: Signed): void {
  const { contract, permissionId, signatures } = transaction;
  const name = PERMISSION_IDS[permissionId];
  if (!name) throw badSignature("permission isn't exit");

  const { keys, threshold } = permissionsOf(contract.owner, ledger.account(contract.owner))[name];
  if (signers.length > keys.length) {
    throw badSignature(
      `Signature count is ${signers.length} more than key counts of permission : ${keys.length}`,
    );
  }

  let weight = 0;
  for (const [index, signer] of signers.entries()) {
    const key = keys.find(({ address }) => address === signer);
    if (!key) {
      throw badSignature(
        `${signatures[index]} is signed by ${toBase58(signer)} but it is not contained of permission.`,
      );
    }
    if (signers.indexOf(signer) < index)
      throw badSignature(`${toBase58(signer)} has signed twice!`);
    weight += key.weight;
  }
  if (weight < threshold) throw badSignature('sig error');
}
