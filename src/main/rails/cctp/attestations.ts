// Gives each burn its attestation. Circle's word is not taken: a message counts only if it is the
// very burn, and is signed by the attesters that the destination's contract names.

import { UnavailableError } from '../../../shared/errors.ts';
import { quoted } from '../../../shared/parsed.ts';
import type { RailContext } from '../kit/rail.ts';
import type { Minting } from './destination.ts';
import { destinationOf } from './destinations.ts';
import { type CctpOrder, keyOfBurn, signersOf } from './message.ts';
import { type Attested, type Listed, readMessages } from './service.ts';

type Attestation = { attested: Attested } | { delayReason: string | null };

export type Attestations = (tx: string, order: CctpOrder) => Promise<Attestation>;

/** It asks once about each transaction. */
export function openAttestations(
  context: Pick<RailContext<'evm', Minting>, 'destination' | 'config' | 'services'>,
): Attestations {
  const { destination: chain } = context;
  const listings = new Map<string, Promise<Listed>>();
  const verdicts = new Map<string, Promise<boolean>>();

  async function isSigned({ bytes, attestation }: Attested, transmitter: string): Promise<boolean> {
    const signers = await signersOf(bytes, attestation);
    if (!signers) return false;

    const key = [transmitter, ...signers].join();
    const verdict =
      verdicts.get(key) ??
      destinationOf(chain).then(({ accepts }) => accepts(chain, transmitter, signers));
    verdicts.set(key, verdict);
    return verdict;
  }

  return async (tx, order) => {
    const listing =
      listings.get(tx) ?? readMessages(context, order.burn.sourceDomain, { transactionHash: tx });
    listings.set(tx, listing);

    const listed = await listing;
    const attested = attestationAmong(listed.attested, order);
    if (attested && (await isSigned(attested, order.transmitter))) return { attested };

    if (attested)
      throw new UnavailableError(
        `Circle's attestation for ${tx} is not signed by the attesters of ${chain.name}.`,
      );
    if (listed.oddStatus !== undefined)
      throw new UnavailableError(
        `Circle gives ${tx} the unknown status ${quoted(listed.oddStatus)}.`,
      );
    if (listed.pending === 0 && listed.attested.length > 0)
      throw new UnavailableError(
        `Circle has attested messages for ${tx}, and this burn is not among them.`,
      );
    return { delayReason: listed.delayReason };
  };
}

/**
 * Identical burns in one transaction have identical messages. They take the nonces in ascending
 * order, which holds only once all of them are attested.
 */
export function attestationAmong(
  all: readonly Attested[],
  { burn, among }: Pick<CctpOrder, 'burn' | 'among'>,
): Attested | undefined {
  const { index, count } = among ?? { index: 0, count: 1 };
  const alike = all.filter(
    (each) => keyOfBurn(each.burn) === keyOfBurn(burn) && each.fee <= burn.maxFee,
  );
  const byNonce = [...new Map(alike.map((each) => [each.nonce, each])).values()];

  return byNonce.length === count
    ? byNonce.sort((a, b) => (a.nonce < b.nonce ? -1 : 1))[index]
    : undefined;
}
