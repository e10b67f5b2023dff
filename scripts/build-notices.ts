// The last step of a build: writes the third-party notices and the SBOM into out/.
import manifest from '../package.json' with { type: 'json' };
import { VENDOR_PACKAGES } from './artifacts/vendors.ts';
import { contentsOf } from './third-party/chunks.ts';
import { writeDocuments } from './third-party/documents.ts';

const bundles = (['main', 'preload', 'renderer'] as const).map((bundle) => contentsOf(bundle));

writeDocuments('out', manifest, {
  bundled: bundles.flatMap(({ packages }) => packages),
  // artifacts/ton.ts copies TON's contracts from TAC's SDK.
  bytecode: [...VENDOR_PACKAGES, '@tonappchain/sdk'].map((name) => `node_modules/${name}`),
  runtime: ['node_modules/electron'],
});
