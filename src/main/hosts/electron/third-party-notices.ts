import { dialog, shell } from 'electron';
import { NOTICES_FILE } from '../../../shared/notices-file.ts';
import { builtFile } from '../pages.ts';

/** Opens them in the system's viewer, which cannot read inside an installed app's archive. */
export async function openThirdPartyNotices(): Promise<void> {
  const path = builtFile(`renderer/${NOTICES_FILE}`).replace(
    /app\.asar(?=[\\/])/,
    'app.asar.unpacked',
  );

  const failure = await shell.openPath(path);
  if (failure)
    dialog.showErrorBox('The notices could not be opened', `${failure}\n\nThey are in ${path}`);
}
