// The utility process that runs the practice network. Electron's fuses stop the app from running as
// Node.
import { must } from '../../../../shared/collections.ts';
import { runNetwork } from '../../../practice/run.ts';

void runNetwork(must(process.argv[2])).then((started) => process.parentPort.postMessage(started));
