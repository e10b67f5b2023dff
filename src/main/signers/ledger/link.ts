/** A connection to a device. It sends one APDU, and the response ends with the status word. */
export type Link = {
  exchange(apdu: Buffer): Promise<Buffer>;
  close(): Promise<void>;
};
