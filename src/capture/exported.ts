/** The trap log keeps no community, so its export has this one, and replay always accepts it. */
export const EXPORTED_COMMUNITY = 'exported';
