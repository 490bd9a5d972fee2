require('multidict-native');
