import 'multidict-native';
