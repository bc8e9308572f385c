namespace Termwise;

/// <summary>A place in a model's text: it turns a complaint into an error that points there.</summary>
internal delegate SourceError Place(string message);
