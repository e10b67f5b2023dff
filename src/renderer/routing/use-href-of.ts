import type { Place } from '../../shared/desk-event.ts';
import { paths } from './paths.ts';
import { useOpenTransfer } from './use-open-transfer.ts';

/** Returns the URL of a place that the desk names. A transfer opens over the current screen. */
export function useHrefOf(): (place: Place) => string {
  const { hrefOf } = useOpenTransfer();

  return (place) => {
    if ('transfer' in place) return hrefOf(place.transfer);
    return 'batch' in place ? paths.batch(place.batch) : paths[place.screen];
  };
}
