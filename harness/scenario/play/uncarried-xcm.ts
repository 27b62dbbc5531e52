// A parachain that runs alone, as a fork does, sends its messages to nobody.

import type { Outcome } from '../../devnet/outcome';

const SENDING = ['XcmpMessageSent', 'UpwardMessageSent'];

export const NOT_CARRIED =
  'This step sends an XCM message that no chain receives, so nothing checks what it would do. Test it in a scenario with "chains".';

export const sendsXcm = ({ events }: Outcome): boolean =>
  events.some(({ name, contract }) => !contract && SENDING.includes(name));
