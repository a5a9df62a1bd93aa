export const LAYERS = {};
