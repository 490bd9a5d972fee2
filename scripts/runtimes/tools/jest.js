// Starts the Jest of this folder. Its own command would hand over to the project's.
require('jest').run();
