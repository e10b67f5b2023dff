import type Eth from '@ledgerhq/hw-app-eth';
import {
  type Address,
  getAddress,
  getTypesForEIP712Domain,
  hashDomain,
  hashStruct,
  serializeSignature,
  serializeTransaction,
} from 'viem';
import { RefusedError } from '../../../shared/errors.ts';
import type { SignerConfig } from '../../../shared/signer.ts';
import type { Signer } from '../signer.ts';
import { withDevice } from './device.ts';

type Place = Pick<SignerConfig<'ledger'>, 'path' | 'speculosPort'>;

/** With `confirm`, the device shows the address and waits for a person to accept it. */
export function ledgerAddress({ path, speculosPort }: Place, confirm = false): Promise<Address> {
  return withDevice(speculosPort, async (app) =>
    getAddress((await app.getAddress(path, confirm)).address),
  );
}

export async function createLedgerSigner(place: Place): Promise<Signer> {
  const { path, speculosPort } = place;

  return {
    address: await ledgerAddress(place),

    signTransaction: (transaction) =>
      withDevice(speculosPort, async (app) => {
        if ((transaction.data ?? '0x') !== '0x') await requireBlindSigning(app);

        // A null resolution skips the library's online look-up. An undefined one does not.
        const unsigned = serializeTransaction(transaction).slice(2);
        const { r, s, v } = await app.signTransaction(path, unsigned, null);

        // For a typed transaction `v` is the parity alone, however large the chain's id.
        const yParity = Number.parseInt(v, 16);
        return serializeTransaction(transaction, { r: `0x${r}`, s: `0x${s}`, yParity });
      }),

    signTypedData({ domain = {}, types: own, primaryType, message }) {
      const types = { EIP712Domain: getTypesForEIP712Domain({ domain }), ...own };
      const separator = hashDomain<Record<string, unknown>>({ domain, types });
      const struct = hashStruct<Record<string, unknown>, string>({
        data: message,
        primaryType,
        types,
      });

      return withDevice(speculosPort, async (app) => {
        await requireBlindSigning(app);
        const { r, s, v } = await app.signEIP712HashedMessage(path, separator, struct);
        return serializeSignature({ r: `0x${r}`, s: `0x${s}`, v: BigInt(v) });
      });
    },
  };
}

/** Check first, or the Ethereum app would show its own warning on every pass. */
async function requireBlindSigning(app: Eth): Promise<void> {
  const { arbitraryDataEnabled } = await app.getAppConfiguration();
  if (!arbitraryDataEnabled) {
    throw new RefusedError(
      "Blind signing is off on the Ledger. Turn it on in the Ethereum app's settings.",
    );
  }
}
