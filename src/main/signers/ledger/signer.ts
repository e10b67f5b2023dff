import Eth from '@ledgerhq/hw-app-eth';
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
import type { Signer } from '../signer.ts';
import { type Place, withDevice } from './device.ts';
import { inWrongApp } from './errors.ts';

/** If any of these is left out, Ledger's library sends what is being signed to Ledger's hosts. */
const NO_LOOKUPS = {
  nftExplorerBaseURL: null,
  pluginBaseURL: null,
  cryptoassetsBaseURL: null,
  calServiceURL: null,
};

function withEthereum<T>(port: number | undefined, request: (app: Eth) => Promise<T>): Promise<T> {
  return withDevice('Ethereum', port, (transport) =>
    request(new Eth(transport, undefined, NO_LOOKUPS)),
  );
}

/** With `confirm`, the device shows the address and waits for a person to accept it. */
export function ledgerAddress({ path, speculosPort }: Place, confirm = false): Promise<Address> {
  return withEthereum(speculosPort, async (app) => {
    const { address } = await app.getAddress(path, confirm).catch(inWrongApp('Ethereum', confirm));
    return getAddress(address);
  });
}

export async function createLedgerSigner(place: Place): Promise<Signer> {
  return ledgerSignerAt(await ledgerAddress(place), place);
}

/** It does not touch the device until it signs. */
export function ledgerSignerAt(address: Address, { path, speculosPort }: Place): Signer {
  return {
    address,

    signTransaction: (transaction) =>
      withEthereum(speculosPort, async (app) => {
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

      return withEthereum(speculosPort, async (app) => {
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
