import { useWindowEvent } from '@mantine/hooks';
import { useState } from 'react';
import { isDialogOpen } from './paste.ts';

/** Takes a file dropped anywhere on the window. Returns whether one is being held over it. */
export function useFileDrop(onFile: (file: File) => void): boolean {
  // Entering a child comes before leaving its parent, so the two must be counted.
  const [depth, setDepth] = useState(0);

  function step(event: DragEvent, by: number): void {
    if (hasFiles(event)) setDepth((now) => Math.max(0, now + by));
  }

  useWindowEvent('dragenter', (event) => step(event, 1));
  useWindowEvent('dragleave', (event) => step(event, -1));
  // By default the browser would navigate to the dropped file.
  useWindowEvent('dragover', (event) => hasFiles(event) && event.preventDefault());
  useWindowEvent('drop', (event) => {
    setDepth(0);
    if (hasFiles(event)) event.preventDefault();

    // A file that is dropped on a dialog may be a key, which must not be saved as a draft.
    const file = event.dataTransfer?.files[0];
    if (file && !isDialogOpen()) onFile(file);
  });

  return depth > 0;
}

function hasFiles({ dataTransfer }: DragEvent): boolean {
  return dataTransfer?.types.includes('Files') ?? false;
}
