import { createRequire } from 'node:module';
import { RefusedError } from '../../../shared/errors.ts';
import type { Link } from './link.ts';

/** What is used of node-hid, which is optional. */
export type Hid = {
  devicesAsync(): Promise<
    { vendorId: number; path?: string; usagePage?: number; interface: number }[]
  >;
  HIDAsync: {
    open(path: string): Promise<{
      write(report: Buffer): Promise<number>;
      read(timeoutMs: number): Promise<Buffer | undefined>;
      close(): Promise<void>;
    }>;
  };
};

const LEDGER_VENDOR = 0x2c97;
const APDU_USAGE_PAGE = 0xffa0;

/** A packet holds a channel, the APDU tag, a sequence number and a chunk of the message. */
const PREFIX = Buffer.from([0x01, 0x01, 0x05]);
const HEADER_BYTES = 5;
const PACKET_BYTES = 64;
const LENGTH_BYTES = 2;

/** A read holds a thread until it returns, so it is kept short and repeated. */
const READ_MS = 250;

export async function openUsb(hid: Hid = binding()): Promise<Link> {
  // The device's other interface is FIDO. Linux may give no usage page, and macOS no interface.
  const [found, another] = (await hid.devicesAsync()).filter(
    (each) =>
      each.vendorId === LEDGER_VENDOR &&
      (each.usagePage ? each.usagePage === APDU_USAGE_PAGE : each.interface === 0),
  );
  if (!found?.path) throw new Error('No device was found.');
  if (another) throw new RefusedError('More than one Ledger is plugged in. Unplug the others.');

  const device = await hid.HIDAsync.open(found.path);
  let open = true;

  return {
    async exchange(apdu) {
      // hidapi wants a report id before each packet.
      for (const packet of packetsOf(apdu)) await device.write(Buffer.from([0, ...packet]));

      let [answer, index] = [Buffer.alloc(0), 0];
      while (open) {
        const packet = await device.read(READ_MS);
        if (!packet?.length) continue;
        if (!packet.subarray(0, HEADER_BYTES).equals(headerOf(index++))) break;

        answer = Buffer.concat([answer, packet.subarray(HEADER_BYTES)]);
        const end = LENGTH_BYTES + answer.readUInt16BE();
        if (answer.length >= end) return answer.subarray(LENGTH_BYTES, end);
      }
      throw new Error('The answer broke off.');
    },

    close() {
      open = false;
      return device.close();
    },
  };
}

function packetsOf(apdu: Buffer): Buffer[] {
  const message = Buffer.concat([uint16(apdu.length), apdu]);
  const room = PACKET_BYTES - HEADER_BYTES;

  return Array.from({ length: Math.ceil(message.length / room) }, (_, index) =>
    Buffer.concat([headerOf(index), message.subarray(index * room)], PACKET_BYTES),
  );
}

function headerOf(index: number): Buffer {
  return Buffer.concat([PREFIX, uint16(index)]);
}

function uint16(value: number): Buffer {
  return Buffer.from([value >> 8, value & 0xff]);
}

function binding(): Hid {
  try {
    const hid: Hid & { getHidapiVersion(): string } = createRequire(import.meta.url)('node-hid');
    // node-hid loads its binary on the first call, where a failure would read as no device.
    hid.getHidapiVersion();
    return hid;
  } catch {
    throw new RefusedError(
      'A Ledger needs the optional package node-hid, which is missing or does not load here. ' +
        'Install Waybill again with its optional packages. On Linux it needs libusb and libudev.',
    );
  }
}
