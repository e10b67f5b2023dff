import Trx from '@ledgerhq/hw-app-trx';
import { messageOf, RefusedError } from '../../../shared/errors.ts';
import { abiAddressOf, type TronAddress, tron } from '../../../shared/families/tron.ts';
import { ecdsaTronKey, splitSignature } from '../ecdsa.ts';
import type { TronKey } from '../signer.ts';
import { type Place, withDevice } from './device.ts';
import { inWrongApp, statusOf, WrongAppError } from './errors.ts';

/** The status words of LedgerHQ/app-tron, from its app_errors.h. */
const REFUSALS = new Map([
  [
    0x6a80,
    "The Ledger's Tron app cannot read this transaction. Update the app, or pay from another account.",
  ],
  [
    0x6a8d,
    "The Ledger's Tron app shows only a transfer or an approval of a token that it knows. To sign " +
      'this call without seeing it, allow "Custom contracts" in that app\'s settings.',
  ],
]);

/** The app parses each request alone, so its library cannot split a call of over 250 bytes. */
const TOO_LONG = 'Too many bytes to encode.';

function withTron<T>(port: number | undefined, request: (app: Trx) => Promise<T>): Promise<T> {
  return withDevice('Tron', port, (transport) => request(new Trx(transport)));
}

/** With `confirm`, the device shows the address and waits for a person to accept it. */
export function ledgerTronAddress(place: Place, confirm = false): Promise<TronAddress> {
  return withTron(place.speculosPort, async (app) => {
    const { address } = await app
      .getAddress(place.path, confirm)
      .catch(inWrongApp('Tron', confirm));
    const parsed = tron.parseAddress(address);
    // The Ethereum app takes the same request, and gives hex if it is allowed the path.
    if ('error' in parsed) throw new WrongAppError('Tron');
    return parsed.value;
  });
}

export async function openLedgerTronKey(place: Place): Promise<TronKey> {
  return ecdsaTronKey(abiAddressOf(await ledgerTronAddress(place)), (_hash, raw) =>
    withTron(place.speculosPort, async (app) => {
      try {
        const signature = await app.signTransaction(place.path, raw.toString('hex'), []);
        return splitSignature(Buffer.from(signature, 'hex'));
      } catch (error) {
        throw asRefusal(error) ?? error;
      }
    }),
  );
}

function asRefusal(error: unknown): RefusedError | undefined {
  const refusal =
    messageOf(error) === TOO_LONG
      ? "This call is too long for the Ledger's Tron app. Choose another rail, or pay from another account."
      : REFUSALS.get(statusOf(error));
  return refusal === undefined ? undefined : new RefusedError(refusal);
}
