// Zod would otherwise try `new Function`, which the page's security policy forbids. It tries when
// its first schema is made, so this file is imported before the SDK.

import * as z from 'zod';

z.config({ jitless: true });
