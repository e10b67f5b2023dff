// One entry of a `/v2/messages` reply.
import { concat, type Hex, hexToBytes, keccak256, slice } from 'viem';
import { sign } from 'viem/accounts';
import { type Conduct, type Lie, THIEF } from '../../../shared/practice-network.ts';
import { practiceKey } from '../../signers/practice.ts';
import { lieOf } from '../conduct.ts';
import { addressFrom } from '../solana/addresses.ts';
import type { Decision } from './attester.ts';
import type { Burn } from './burns.ts';
import { attesterRoles, DOMAINS, SOLANA_DOMAIN } from './contracts.ts';
import {
  BURN_BYTES,
  bytesFrom,
  type Changes,
  type Field,
  fieldOf,
  HEADER_BYTES,
  numberIn,
  withFields,
} from './message.ts';

export async function entryOf(burn: Burn, decision: Decision, conduct: Conduct): Promise<object> {
  const { terms, delayReason = null } = decision;
  const known = { eventNonce: burn.nonce, cctpVersion: 2, delayReason };

  if (!terms || conduct.mode === 'odd-status') {
    const status = conduct.mode === 'odd-status' ? 'marinating' : 'pending_confirmations';
    return { attestation: 'PENDING', message: '0x', status, decodedMessage: null, ...known };
  }

  const lie = lieOf(conduct);
  const message = withFields(burn.message, {
    nonce: burn.nonce,
    finalityThresholdExecuted: terms.finality,
    feeExecuted: terms.fee,
    expirationBlock: terms.expiry,
    ...(lie && falsified(burn.message)[lie]),
  });
  const attestation = await attest(message);
  return { attestation, message, status: 'complete', decodedMessage: decode(message), ...known };
}

export async function attest(message: Hex): Promise<Hex> {
  const hash = keccak256(message);
  const signatures = attesterRoles().map((role) =>
    sign({ hash, privateKey: practiceKey(role), to: 'hex' }),
  );
  return concat(await Promise.all(signatures));
}

function falsified(message: Hex): Record<Lie, Changes> {
  const isToBase = Number(numberIn(message, 'destinationDomain')) === DOMAINS.base;

  return {
    recipient: { mintRecipient: THIEF },
    amount: { amount: numberIn(message, 'amount') - 1n },
    token: { burnToken: THIEF },
    chain: { destinationDomain: isToBase ? DOMAINS.arbitrum : DOMAINS.base },
    spender: { destinationCaller: THIEF },
    target: { recipient: THIEF },
    deadline: { expirationBlock: 1 },
    refund: { messageSender: THIEF },
  };
}

function decode(message: Hex): object {
  const decimal = (field: Field): string => `${numberIn(message, field)}`;
  const onEvm = (field: Field): string => slice(fieldOf(message, field), 12);
  const onDestination = (field: Field): string =>
    Number(numberIn(message, 'destinationDomain')) === SOLANA_DOMAIN
      ? addressFrom(hexToBytes(fieldOf(message, field)))
      : onEvm(field);
  const hookData = bytesFrom(message, HEADER_BYTES + BURN_BYTES);

  return {
    sourceDomain: decimal('sourceDomain'),
    destinationDomain: decimal('destinationDomain'),
    nonce: fieldOf(message, 'nonce'),
    sender: onEvm('sender'),
    recipient: onDestination('recipient'),
    destinationCaller: fieldOf(message, 'destinationCaller'),
    minFinalityThreshold: decimal('minFinalityThreshold'),
    finalityThresholdExecuted: decimal('finalityThresholdExecuted'),
    messageBody: bytesFrom(message, HEADER_BYTES),
    decodedMessageBody: {
      burnToken: onEvm('burnToken'),
      mintRecipient: onDestination('mintRecipient'),
      amount: decimal('amount'),
      messageSender: onEvm('messageSender'),
      maxFee: decimal('maxFee'),
      feeExecuted: decimal('feeExecuted'),
      expirationBlock: decimal('expirationBlock'),
      hookData: hookData === '0x' ? null : hookData,
    },
  };
}
